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

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/system/safefile"
)

// Suffix turns the name of a key into that of its ledger.
const Suffix = ".used"

// An Entry is one party's extraction. All of it is public.
type Entry struct {
	Fingerprint, Role   string
	KeyBits, OutputBits int
	Reading             Reading
	Confirmation        amplify.Confirmation
	Discarded           bool // the pad was destroyed unused

	applies bool // the file still holds this key
}

// A Reading says how a key's file was read.
type Reading struct {
	Format   keyfile.Format
	LSBFirst bool
}

// Options returns those that read the file in the same way again.
func (r Reading) Options() keyfile.Options {
	return keyfile.Options{Format: r.Format, LSBFirst: r.LSBFirst}
}

// A Ledger is used under a lock, until it is closed. The zero value is empty, and cannot be kept.
type Ledger struct {
	Path     string
	entries  []Entry
	file     []byte           // as it was found, or nil
	lock     *safefile.Locked // or nil, if the lock is on the key
	required bool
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

// Discard declares that the pads from other seeds than this one were destroyed unused. A pad from this
// very seed stays, or running one command twice would make two copies that can both send.
func (l *Ledger) Discard(fingerprint string) {
	for i, e := range l.entries {
		if e.applies && e.Fingerprint != fingerprint {
			l.entries[i].Discarded = true
		}
	}
}

// Spent returns the bits that seeds other than this one have given away: each tag, and each pad that
// has not been discarded.
func (l *Ledger) Spent(fingerprint string) int {
	bySeed := map[string]int64{}
	for _, e := range l.entries {
		bits := int64(e.Confirmation.Bits)
		if !e.Discarded {
			bits += int64(e.OutputBits)
		}
		if e.applies && e.Fingerprint != fingerprint {
			bySeed[e.Fingerprint] = max(bySeed[e.Fingerprint], bits)
		}
	}
	var total int64
	for _, bits := range bySeed {
		total += bits
	}
	return int(min(total, amplify.MaxKeyBits))
}

// Has reports whether a pad from this key that is still in use meets a condition.
func (l *Ledger) Has(condition func(Entry) bool) bool {
	return slices.ContainsFunc(l.entries, func(e Entry) bool { return e.applies && !e.Discarded && condition(e) })
}

// Listed reports whether this party has had the pad of this seed, even if that was declared destroyed.
func (l *Ledger) Listed(fingerprint, role string) bool {
	return slices.ContainsFunc(l.entries, func(e Entry) bool {
		return e.Fingerprint == fingerprint && e.Role == role
	})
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
	err := safefile.Replace(l.Path, marshal(l.entries), safefile.Secret)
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
