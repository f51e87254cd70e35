// Package store hands the bytes of a pad to applications as keys, by id.
//
// Both parties make a store from their copies of one unused pad. Either can then take new keys from its own half,
// without talking to the other, which claims the same keys by their ids. No byte is given out twice at one end, or
// taken at both. Any number of goroutines and processes may use one store. A crash may lose the keys that were on their
// way out, but reuses none. Never copy a store or restore it from a backup.
//
// Errors other than those of reading and writing match one of package [otp]'s under [errors.Is], or [ErrUnzeroed].
//
// Later versions keep this API, and open every store that this version writes.
package store

import (
	"context"
	"encoding/hex"
	"io"
	"math"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/internal/share"
	"github.com/privamp/privamp/otp"
)

// The limits of a request.
const (
	// MinKeyBits and MaxKeyBits bound the length of a key, which is whole bytes. A key spends a multiple of MinKeyBits.
	MinKeyBits = 8 * keystore.MinKeyBytes
	MaxKeyBits = 8 * keystore.MaxKeyBytes
	// MaxKeys is the most keys in one request.
	MaxKeys = 1 << 14
)

// ErrUnzeroed comes with the keys of a request that was met, if their bytes could not be zeroed on the disk afterwards.
// The keys are good, and cannot be had again. The next request zeroes them first, or fails.
var ErrUnzeroed = keystore.ErrUnzeroed

// A Store names a folder, and holds nothing open. Make one with [Init] or [Open]. Goroutines that share a Store also
// share its writes to the disk, so a server should have just one.
type Store struct{ inner *keystore.Store }

// An Option changes a new store. Both parties must give the same.
type Option func(*config)

type config struct{ replyShare float64 }

// WithReplyShare sets the share of the keys that the second party can take, from 0 to 1. The default is a half.
func WithReplyShare(share float64) Option { return func(c *config) { c.replyShare = share } }

// Init makes a store in a folder that is new or empty, and spends all of the pad, which gives the role. The pad must be
// unused at both ends. Its first 4 KiB give the store's secret and authenticate a link, and the rest is keys.
//
// Before either party takes a key, make sure that both have a store, with the same [Status.ID] and different roles.
func Init(ctx context.Context, folder string, pad *otp.Pad, opts ...Option) (*Store, error) {
	c := config{replyShare: 0.5}
	for _, set := range opts {
		set(&c)
	}
	if !share.Valid(c.replyShare) {
		return nil, diag.Errorf(otp.ErrInvalid, "the reply share is %v, and must be from 0 to 1", c.replyShare)
	}
	status, err := pad.Status()
	if err != nil {
		return nil, err
	}
	var draft *keystore.Draft
	prepare := func(pad *io.SectionReader) (err error) {
		if err := checkShare(pad, c.replyShare); err != nil {
			return err
		}
		if draft, err = keystore.NewDraft(ctx, folder); err != nil {
			return err
		}
		return draft.Fill(ctx, pad, uint8(status.Role), math.Abs(c.replyShare)) // since -0 would give another id
	}
	err = pad.HandOver(ctx, prepare, func() error { return draft.Publish() })
	if draft == nil {
		return nil, err
	}
	inner := draft.Close()
	if err != nil {
		return nil, err
	}
	return &Store{inner}, nil
}

// checkShare refuses another share than the other end's, if this process has made that too.
func checkShare(pad io.ReaderAt, replyShare float64) error {
	start := senders.ReadStart(pad)
	defer clear(start)
	if !senders.ShareStore(start, replyShare) {
		return diag.Errorf(otp.ErrInvalid, "this process has made a store of this pad with another reply share, "+
			"so both ends could take the same keys")
	}
	return nil
}

// Open returns the store in a folder.
func Open(folder string) (*Store, error) {
	inner, err := keystore.Open(folder)
	if err != nil {
		return nil, err
	}
	return &Store{inner}, nil
}

// Folder returns the absolute name of the store's folder.
func (s *Store) Folder() string { return s.inner.Folder() }

// A Key is secret bytes, and the id by which the other party claims them. As JSON, it is a key of ETSI GS QKD 014.
type Key struct {
	// ID is a UUID that shows the key's place and length, and nothing of its bytes. Only a holder of the store's secret
	// can make or change one, unless her computing power is unlimited. So pass it over an authenticated channel.
	ID    string `json:"key_ID"`
	Bytes []byte `json:"key"`
}

// Take returns so many new keys from this party's half, or none. They are recorded as spent first, and then zeroed.
// If too little is left, the error is an [otp.ErrExhausted].
func (s *Store) Take(ctx context.Context, bits, count int) ([]Key, error) {
	if _, err := TakeSize(bits, count); err != nil {
		return nil, err
	}
	return public(s.inner.Take(ctx, bits/8, count))
}

// Claim returns all the keys that the other party took under these ids, in their order, or none. An id that is no UUID
// is an [otp.ErrInvalid]. One that is mistyped, altered, of another store, or of this end is an [otp.ErrForged], and
// one that has been claimed is an [otp.ErrReplay].
//
// An id may prove that another store takes from this party's half. That is an [otp.ErrReused], and this store takes no
// keys from then on.
func (s *Store) Claim(ctx context.Context, ids ...string) ([]Key, error) {
	if err := checkCount(len(ids)); err != nil {
		return nil, err
	}
	return public(s.inner.Claim(ctx, ids))
}

func public(inner []keystore.Key, err error) (keys []Key, _ error) {
	for _, key := range inner {
		keys = append(keys, Key(key))
	}
	return keys, err
}

// A Status says what a store holds. Nothing in it is secret.
type Status struct {
	// ID is the same at both ends, if they come from one pad and have the same halves.
	ID         string   `json:"store_id"`
	Role       otp.Role `json:"role"`
	ReplyShare float64  `json:"reply_share"`
	// Stopped says that it takes no more keys, since it has been shown that another copy does.
	Stopped bool `json:"stopped"`
	// AvailableBits can be taken at this end.
	AvailableBits int64 `json:"available_bits"`
	// Blocks counts those from which a link has added keys.
	Blocks int64 `json:"blocks"`
	// Log2Failure bounds the chance that anything a link has done went wrong. The first pad's ε comes on top. It is nil
	// until a link has run.
	Log2Failure *float64 `json:"log2_failure"`
	// TagsLeft is how many more times this end of a link can authenticate itself, without a new key.
	TagsLeft int64 `json:"tags_left"`
}

// Status returns that of the moment.
func (s *Store) Status() (Status, error) {
	inner, err := s.inner.Status()
	if err != nil {
		return Status{}, err
	}
	status := Status{
		ID: hex.EncodeToString(inner.ID[:]), Role: otp.Role(inner.Role), ReplyShare: inner.ReplyShare,
		Stopped: inner.IsStopped, AvailableBits: 8 * inner.TakeBytes, Blocks: inner.Blocks, TagsLeft: inner.MasksLeft,
	}
	if !math.IsInf(inner.Log2Failure, -1) {
		status.Log2Failure = &inner.Log2Failure
	}
	return status, nil
}
