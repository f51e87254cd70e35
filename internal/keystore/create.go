package keystore

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"syscall"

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

// Split returns how a store divides so many new bytes, after each party has had some masks. Their order is that of the
// masks and then the keys, each with the first party's before the second's. Less than a block is left over.
func Split(bytes int64, newMasks [2]int64, replyShare float64) (l Lengths) {
	keyBlocks := bytes/BlockBytes - newMasks[0] - newMasks[1]
	replyBlocks := int64(share.Down(int(keyBlocks), replyShare))
	l[masks] = [2]int64{newMasks[0] * BlockBytes, newMasks[1] * BlockBytes}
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
	stopUndo    func()
}

// NewDraft takes a folder that is empty, or makes it. It also takes one in which a draft was killed.
func NewDraft(ctx context.Context, folder string) (*Draft, error) {
	err := os.Mkdir(folder, 0o700)
	d := &Draft{isOwnFolder: err == nil}
	if err == nil || errors.Is(err, fs.ErrExist) {
		err = d.claim(ctx, folder)
	}
	if err != nil {
		if d.isOwnFolder {
			os.Remove(folder) // unless another draft has it
		}
		return nil, err
	}
	os.Chmod(folder, 0o700) // which only its owner can do, and not every file system
	d.stopUndo = safefile.OnAbandon(func() {
		if !d.isPublished {
			d.empty()
		}
	})
	return d, nil
}

// claim locks the file that marks a draft, and empties the folder of all else.
func (d *Draft) claim(ctx context.Context, folder string) (err error) {
	if d.store, err = named(folder); err != nil {
		return err
	}
	isTaken := diag.Advise(&fs.PathError{Op: "create", Path: folder, Err: fs.ErrExist},
		"A store needs a new or empty folder. Nothing is ever overwritten.")
	if entries, err := os.ReadDir(folder); err == nil && len(entries) == 0 {
		if err := os.WriteFile(d.store.path(draftName), nil, safefile.Secret); err != nil {
			return err
		}
	}
	d.lock, err = safefile.OpenLocked(ctx, d.store.path(draftName), os.O_RDWR)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ENOTDIR) {
		return isTaken
	}
	if err != nil {
		return err
	}
	if _, err := os.Lstat(d.store.path(stateName)); err == nil {
		d.lock.Close()
		return isTaken
	}
	d.empty()
	return nil
}

// empty zeroes and removes the files that a draft writes. Whatever it leaves makes a later step fail.
func (d *Draft) empty() {
	entries, _ := os.ReadDir(d.store.folder)
	for _, entry := range entries {
		if storeFile.MatchString(entry.Name()) {
			wipe(d.store.path(entry.Name()))
			os.Remove(d.store.path(entry.Name()))
		}
	}
}

var storeFile = regexp.MustCompile(`^((state|secret|queue|link)(\.lock)?|(keys|masks)-(first|second)-\d+|\.amplify-.*)$`)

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
	maskCount := (min(pad.Size(), authBytes) - secretBytes) / BlockBytes
	lengths := Split(pad.Size()-secretBytes, [2]int64{maskCount - maskCount/2, maskCount / 2}, replyShare)
	halves, _ := binary.Append(nil, binary.BigEndian, struct {
		Lengths
		ReplyShare float64
	}{lengths, replyShare})
	id := s.derive("id", halves)
	s = secret{}

	err := publish(d.store.path(secretName), filling, file)
	for _, name := range []string{queueName, linkName} {
		err = cmp.Or(err, publish(d.store.path(name), filling))
	}
	if err == nil {
		err = fill(ctx, d.store.folder, Lengths{}, lengths, pad)
	}
	if err == nil {
		d.state, err = safefile.CreateAs(d.store.path(stateName), filling, safefile.Secret)
	}
	if err == nil {
		_, err = d.state.Write(newState([16]byte(id[:]), role, replyShare, lengths).marshal())
	}
	if err != nil {
		return err
	}
	return cmp.Or(d.state.Sync(), safefile.SyncFolderOf(d.store.folder))
}

// Publish makes it a store. If it fails, it is none, and nobody has used it.
func (d *Draft) Publish() error {
	queue, err := safefile.OpenLocked(context.Background(), d.store.path(queueName), os.O_RDWR)
	if err != nil {
		return err
	}
	defer queue.Close()
	err = safefile.Publish(d.state)
	d.isPublished = err == nil
	return err
}

// Close returns the store if it was published. Otherwise it zeroes and removes all that the draft wrote.
func (d *Draft) Close() *Store {
	if d.state != nil {
		d.state.Close()
	}
	if !d.isPublished {
		d.empty()
	}
	d.stopUndo()
	d.lock.Close()
	d.store.removeDraftMark()
	if d.isPublished {
		return d.store
	}
	if d.isOwnFolder {
		os.Remove(d.store.folder)
	}
	return nil
}

func (s *Store) removeDraftMark() {
	os.Remove(s.path(draftName))
	os.Remove(s.path(draftName + ".lock")) // where its lock is on Windows
}
