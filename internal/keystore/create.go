package keystore

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/share"
	"github.com/privamp/privamp/internal/system/safefile"
)

const (
	// authBytes is the start of a pad, which gives the secret and then the masks.
	authBytes = 4 << 10
	// minPadBytes leaves each party two masks.
	minPadBytes = secretBytes + 4*BlockBytes
)

// Split returns how a store divides so many new bytes, of which up to maskBytes are for masks. Their order is that of
// the masks and then the keys, each with the first party's before the second's. Less than a block of each is left over.
func Split(bytes, maskBytes int64, replyShare float64) (l Lengths) {
	maskBytes = min(bytes, maskBytes)
	maskBlocks, keyBlocks := maskBytes/BlockBytes, (bytes-maskBytes)/BlockBytes
	replyBlocks := int64(share.Down(int(keyBlocks), replyShare))
	l[masks] = [2]int64{(maskBlocks + 1) / 2 * BlockBytes, maskBlocks / 2 * BlockBytes}
	l[keys] = [2]int64{(keyBlocks - replyBlocks) * BlockBytes, replyBlocks * BlockBytes}
	return l
}

// fill writes bytes to the lanes durably, in the order of [Split], after what each has.
func fill(ctx context.Context, folder string, after, lengths Lengths, r io.Reader) error {
	files := segments{folder: folder}
	defer files.close()
	buffer := make([]byte, min(segmentBytes, max(slices.Max(lengths[keys][:]), slices.Max(lengths[masks][:]))))
	defer clear(buffer)
	for _, l := range lanes {
		end := l.in(after) + l.in(lengths)
		if end > laneBytes {
			return diag.Errorf(diag.ErrExhausted, "the store has held all that its ids can name")
		}
		for at := l.in(after); at < end; at += segmentBytes {
			piece := buffer[:min(segmentBytes, end-at)]
			if _, err := io.ReadFull(r, piece); err != nil {
				return err
			}
			if err := cmp.Or(files.write(l, at, piece), ctx.Err()); err != nil {
				return err
			}
		}
	}
	return files.flush()
}

// A Draft is a store that cannot be used until it is published. Always call [Draft.Close].
type Draft struct {
	store       *Store
	isOwnFolder bool
	lock        *safefile.Locked
	state       *safefile.File
	isPublished bool
}

// NewDraft takes a folder that is empty, or makes it.
func NewDraft(ctx context.Context, folder string) (*Draft, error) {
	err := os.Mkdir(folder, 0o700)
	d := &Draft{isOwnFolder: err == nil}
	if errors.Is(err, fs.ErrExist) {
		if entries, listErr := os.ReadDir(folder); listErr == nil && len(entries) == 0 {
			err = nil
		} else {
			err = diag.Advise(err, "A store needs a new or empty folder. Nothing is ever overwritten.")
		}
	}
	if err == nil {
		d.store, err = named(folder)
	}
	if err == nil {
		err = publish(d.store.path(queueName)) // which only one of two drafts can do
	}
	if err != nil {
		if d.isOwnFolder {
			os.Remove(folder)
		}
		return nil, err
	}
	// Nobody can use the store until the draft is closed, and so before it is sure to stay.
	d.lock, err = safefile.OpenLocked(ctx, d.store.path(queueName), os.O_RDWR)
	if err != nil {
		d.Close()
		return nil, err
	}
	return d, nil
}

// Fill copies a pad.
func (d *Draft) Fill(ctx context.Context, pad *io.SectionReader, role uint8, replyShare float64) error {
	if pad.Size() < minPadBytes {
		return diag.Errorf(diag.ErrPadInvalid, "the pad has %d bytes, and a store needs at least %d",
			pad.Size(), minPadBytes)
	}
	var s secret
	start := make([]byte, secretBytes)
	defer clear(start)
	if _, err := io.ReadFull(pad, start); err != nil {
		return err
	}
	s.set(start)
	file := s.marshal()
	defer clear(file)
	lengths := Split(pad.Size()-secretBytes, authBytes-secretBytes, replyShare)
	halves, _ := binary.Append(nil, binary.BigEndian, struct {
		Lengths
		ReplyShare float64
	}{lengths, replyShare})
	id := s.derive("id", halves)
	s = secret{}

	err := cmp.Or(publish(d.store.path(secretName), file), publish(d.store.path(linkName)))
	if err == nil {
		err = fill(ctx, d.store.folder, Lengths{}, lengths, pad)
	}
	if err == nil {
		d.state, err = safefile.Create(d.store.path(stateName), safefile.Secret)
	}
	if err == nil {
		_, err = d.state.Write(newState([16]byte(id[:]), role, replyShare, lengths).marshal())
	}
	if err != nil {
		return err
	}
	return cmp.Or(d.state.Sync(), safefile.SyncFolderOf(d.store.folder))
}

// Publish makes it a store. If it fails, it is none.
func (d *Draft) Publish() error {
	err := safefile.Publish(d.state)
	d.isPublished = err == nil
	return err
}

// Close returns the store if it was published. Otherwise it zeroes and removes all that the draft wrote.
func (d *Draft) Close() *Store {
	if d.state != nil {
		d.state.Close()
	}
	if d.lock != nil {
		d.lock.Close()
	}
	if d.isPublished {
		return d.store
	}
	entries, _ := os.ReadDir(d.store.folder)
	for _, entry := range entries {
		wipe(d.store.path(entry.Name())) // the error that led here matters more
		os.Remove(d.store.path(entry.Name()))
	}
	if d.isOwnFolder {
		os.Remove(d.store.folder)
	}
	return nil
}
