package keystore

import (
	"cmp"
	"context"
	"errors"
	"io/fs"
	"strings"

	"github.com/privamp/privamp/internal/diag"
)

// A Key is secret bytes, and the public name by which the other end claims them.
type Key struct {
	ID    string
	Bytes []byte
}

// give runs a request for keys. It returns them only if that succeeded, if only with [ErrUnzeroed].
func (s *Store) give(ctx context.Context, count int, next func(t *transaction, i int) (Key, error)) ([]Key, error) {
	var keys []Key
	err := s.do(ctx, func(t *transaction) error {
		for i := range count {
			key, err := next(t, i)
			if err != nil {
				return err
			}
			keys = append(keys, key)
		}
		return nil
	})
	if err != nil && !errors.Is(err, ErrUnzeroed) {
		for _, key := range keys {
			clear(key.Bytes)
		}
		return nil, err
	}
	return keys, err
}

// wholeBlocks returns what a key of so many bytes spends.
func wholeBlocks(bytes int64) int64 { return (bytes + BlockBytes - 1) &^ (BlockBytes - 1) }

// Take returns new keys of [MinKeyBytes] to [MaxKeyBytes] from this end's lane.
func (s *Store) Take(ctx context.Context, keyBytes, count int) ([]Key, error) {
	return s.give(ctx, count, func(t *transaction, i int) (Key, error) {
		if t.isStopped() {
			return Key{}, ErrStopped
		}
		needed, left := int64(count-i)*wholeBlocks(int64(keyBytes)), t.untaken(keys).Len()
		if needed > left {
			err := diag.Errorf(diag.ErrExhausted, "the store has %d bits to take here, and %d are needed",
				8*left, 8*needed)
			return Key{}, diag.Advise(err, "%s Ask for less, or wait until a link has added more.", unspent)
		}
		p, bytes, err := t.takeBytes(keys, keyBytes)
		return Key{t.idOf(p), bytes}, err
	})
}

// ErrStopped reports a store that has been shown another copy of itself.
var ErrStopped = diag.Advise(diag.Errorf(diag.ErrExhausted,
	"this store gives no new keys, since another copy of it has used the same bytes"), newStores)

// takeBytes spends the next bytes of this end's lane, which must have them.
func (t *transaction) takeBytes(b book, size int) (place, []byte, error) {
	p := t.untaken(b)
	p.End = p.Start + int64(size)
	data, isWhole, err := t.files.read(p)
	if err == nil && !isWhole {
		err = diag.Advise(diag.Errorf(diag.ErrPadState, "%s has lost a file, or its state is older than its keys: "+
			"bytes that it calls unspent are gone", t.files.folder), newStores)
	}
	t.take(p)
	return p, data, err
}

// Claim returns the keys that the other end took under these ids.
func (s *Store) Claim(ctx context.Context, ids []string) ([]Key, error) {
	return s.give(ctx, len(ids), func(t *transaction, i int) (Key, error) {
		bytes, err := t.claim(ids[i])
		if _, isOfFile := errors.AsType[*fs.PathError](err); err != nil && !isOfFile {
			err = diag.Within(err, "id %d of %d", i+1, len(ids))
		}
		return Key{strings.ToLower(ids[i]), bytes}, err
	})
}

func (t *transaction) claim(id string) ([]byte, error) {
	p, err := t.placeOfID(id)
	if err != nil {
		return nil, err
	}
	if p.role == t.role() {
		return nil, t.explainOwn(p)
	}
	if p.End > p.in(t.Confirmed) || p.Len() < MinKeyBytes {
		err := diag.Errorf(diag.ErrPadState, "its key is not in this store, which is older than the other end's")
		return nil, diag.Advise(err, newStores)
	}
	spent := t.inBook(p)
	spent.End = spent.Start + wholeBlocks(p.Len())
	if t.books[keys].Seen(spent) {
		return nil, diag.Advise(diag.Errorf(diag.ErrReplay, "it is asked for twice"), unspent)
	}
	data, isWhole, err := t.files.read(p)
	if err != nil || !isWhole {
		return nil, cmp.Or(err, errClaimed)
	}
	t.books[keys].Receive(spent)
	return data, nil
}

var errClaimed = diag.Advise(
	diag.Errorf(diag.ErrReplay, "its key has been claimed already, unless the store has lost a file"),
	"%s A key is given out once: have the other end take a new one.", unspent)

// ErrOwnKey reports a claim at the wrong end.
var ErrOwnKey = diag.Errorf(diag.ErrForged, "its key was taken at this end, and only the other end can claim it")

// explainOwn is for a true id in this end's own lane. If this end has not come to its key, another copy has.
func (t *transaction) explainOwn(p place) error {
	if p.End <= t.untaken(keys).Start {
		return diag.Advise(ErrOwnKey,
			"%s If the other end took it, both have the same role, and no key is secret.", unspent)
	}
	t.stop()
	err := diag.Errorf(diag.ErrReused, "another store has taken its key from this end's half, "+
		"so both ends have the same role, or this store was copied or restored")
	return diag.Advise(err, "This store gives no new keys from now on. %s", newStores)
}
