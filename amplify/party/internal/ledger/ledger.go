// Package ledger keeps the list of extractions beside a key, so that the key is not spent twice.
package ledger

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/system/safefile"
)

// Suffix turns the name of a key into that of its ledger.
const Suffix = frame.LedgerSuffix

// A Ledger is used under a lock, until it is closed. The zero value is empty, and cannot be kept.
type Ledger struct {
	Path      string
	entries   []Entry
	file      []byte           // as it was found, or nil
	lock      *safefile.Locked // or nil, if the lock is on the key
	required  bool
	strayBits int // of tags that Discard has counted
}

// ErrNotKept reports that no ledger can be written where the key is.
var ErrNotKept = errors.New("no ledger can be kept")

// Beside reads the ledger of a key in a regular file, which the caller has locked. holds reports whether
// the file still holds an entry's key.
func Beside(keyPath string, holds func(Entry) (bool, error)) (*Ledger, error) {
	keyPath, err := safefile.Resolve(keyPath, Suffix)
	if errors.Is(err, safefile.ErrSpelling) {
		return nil, err
	}
	if err != nil {
		return new(Ledger), nil // open, but with no name, as a shell's here-document is
	}
	return open(&Ledger{Path: keyPath + Suffix}, holds)
}

// At is [Beside] for a key that has no file. It locks a file of its own, since a ledger is
// replaced with each entry. Such a ledger was asked for, so it is an error if it cannot be kept.
func At(ctx context.Context, path string, holds func(Entry) (bool, error)) (*Ledger, error) {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	const lockSuffix = ".lock"
	lock, err := os.OpenFile(path+lockSuffix, os.O_RDWR|os.O_CREATE, safefile.Secret)
	if err != nil {
		return nil, err
	}
	lock.Close()
	// The ledger may not exist yet, so the lock's name gives the spelling of both.
	lockPath, err := safefile.Spelled(lock.Name())
	if err != nil {
		return nil, err
	}
	locked, err := safefile.OpenLocked(ctx, lockPath, os.O_RDWR)
	if err != nil {
		return nil, err
	}
	path = lockPath[:len(lockPath)-len(lockSuffix)]
	return open(&Ledger{Path: path, lock: locked, required: true}, holds)
}

func open(l *Ledger, holds func(Entry) (bool, error)) (*Ledger, error) {
	if err := l.read(holds); err != nil {
		l.Close()
		return nil, err
	}
	return l, nil
}

func readOnly(err error) bool {
	return errors.Is(err, fs.ErrPermission) || errors.Is(err, syscall.EROFS)
}

func (l *Ledger) read(holds func(Entry) (bool, error)) error {
	file, err := os.Open(l.Path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	defer file.Close()
	l.file, err = io.ReadAll(io.LimitReader(file, maxBytes))
	if err != nil {
		return err
	}
	l.entries, err = parse(l.Path, l.file)
	if err != nil {
		return err
	}
	for i := range l.entries {
		l.entries[i].applies, err = holds(l.entries[i])
		if err != nil {
			return err
		}
	}
	return nil
}

// Close lets go of the lock that [At] took.
func (l *Ledger) Close() error {
	if l.lock != nil {
		l.lock.Close()
	}
	return nil
}

// Add records an extraction durably, or returns [ErrNotKept].
func (l *Ledger) Add(e Entry) error {
	if l.Path == "" {
		return ErrNotKept
	}
	e.applies = true
	if !slices.Contains(l.entries, e) {
		l.entries = append(l.entries, e)
	}
	err := safefile.Replace(l.Path, marshal(l.entries, version), safefile.Secret)
	if readOnly(err) && !l.required {
		return ErrNotKept
	}
	return err
}

// Restore puts the file back as it was found, for an extraction that gave nothing out after all. If
// that fails, the ledger errs on the safe side.
func (l *Ledger) Restore() {
	if l.file != nil {
		safefile.Replace(l.Path, l.file, safefile.Secret)
	} else if l.Path != "" {
		os.Remove(l.Path)
	}
}
