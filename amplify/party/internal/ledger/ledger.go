// Package ledger keeps the list of extractions beside a key, so that the key is not spent twice.
package ledger

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/system/safefile"
)

// Suffix turns the name of a key into that of its ledger.
const Suffix = frame.LedgerSuffix

// A Ledger is used under a lock, until it is closed. The zero value is empty, and cannot be kept.
type Ledger struct {
	Path     string
	entries  []Entry
	file     []byte             // as it is without the pad in hand, or nil
	locks    []*safefile.Locked // none if the caller has locked the key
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
	if errors.Is(err, fs.ErrNotExist) {
		return nil, diag.Errorf(fs.ErrNotExist, "the folder of the ledger %s does not exist", path)
	}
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
	l := &Ledger{Path: lockPath[:len(lockPath)-len(lockSuffix)], locks: []*safefile.Locked{locked}, required: true}
	if err := l.lockKeyBeside(ctx); err != nil {
		l.Close()
		return nil, err
	}
	return open(l, holds)
}

// lockKeyBeside is for a named ledger that is also a key file's own. Runs on that file lock only the file.
func (l *Ledger) lockKeyBeside(ctx context.Context) error {
	keyPath, ok := strings.CutSuffix(l.Path, Suffix)
	if info, err := os.Stat(keyPath); !ok || err != nil || !info.Mode().IsRegular() {
		return nil
	}
	locked, err := safefile.OpenLocked(ctx, keyPath, os.O_RDONLY)
	if err == nil {
		l.locks = append(l.locks, locked)
	}
	return err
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

// Close lets go of the locks that [At] took.
func (l *Ledger) Close() error {
	for _, lock := range l.locks {
		lock.Close()
	}
	return nil
}

// JoinBlock makes the entries of a block apply, whatever their keys. If the key in hand has made pads under other
// names, those are of its block too.
func (l *Ledger) JoinBlock(name string) {
	names := map[string]bool{name: true}
	for _, e := range l.entries {
		if e.applies && e.OutputBits > 0 && e.Identifies() {
			names[e.Block] = true
		}
	}
	for i, e := range l.entries {
		byTag := e.applies && (e.Identifies() || e.mayBeOf(name))
		l.entries[i].applies = byTag || e.Block != "" && names[e.Block]
	}
}

// Claim durably raises the charge [Claimed], if the ledger has an entry for the key.
func (l *Ledger) Claim(bits int) error {
	entries := slices.Clone(l.entries)
	for i, e := range slices.Backward(entries) {
		if e.applies {
			entries[i].Earlier = e.Earlier.With(Account{Claimed: {Published: bits}})
			return l.keep(entries)
		}
	}
	return nil
}

// AddAttempt durably records a seed from which no pad has been made, or returns [ErrNotKept].
func (l *Ledger) AddAttempt(e Entry) error { return l.keep(with(l.entries, e)) }

// keep writes what [Ledger.Restore] does not undo.
func (l *Ledger) keep(entries []Entry) error {
	file, err := l.write(entries)
	if err == nil {
		l.file = file
	}
	return err
}

// Add durably records a run that has made its pad, in the place of its own attempt, or returns [ErrNotKept].
func (l *Ledger) Add(run Run, e Entry) error {
	entries := l.during(run)
	for i, old := range entries {
		if old.applies {
			entries[i].Earlier = maps.Clone(old.Earlier)
			delete(entries[i].Earlier, Claimed)
		}
	}
	if adopted := l.History(run).Adopted; run.Block == "" {
		e.Adopts = len(adopted) > 0 // which may be very many
	} else {
		e.Earlier = e.Earlier.With(adopted)
	}
	_, err := l.write(with(entries, e))
	return err
}

// with adds an entry to a list, unless that has it.
func with(entries []Entry, e Entry) []Entry {
	e.Version = versionFor(e)
	isListed := func(old Entry) bool {
		return old.Fingerprint == e.Fingerprint && old.text(newestVersion) == e.text(newestVersion)
	}
	if slices.ContainsFunc(entries, isListed) {
		return entries
	}
	return append(slices.Clip(entries), e)
}

// write replaces the file. It leaves l.entries as they were found.
func (l *Ledger) write(entries []Entry) ([]byte, error) {
	if l.Path == "" {
		return nil, ErrNotKept
	}
	file := marshal(entries, versionFor(entries...))
	if len(file) > maxBytes {
		return nil, diag.Advise(diag.Errorf(amplify.ErrInvalid, "%s is full", l.Path),
			"Start another ledger for new keys, and keep this one for those that it lists.")
	}
	err := safefile.Replace(l.Path, file, safefile.Secret)
	if readOnly(err) && !l.required {
		return nil, ErrNotKept
	}
	return file, err
}

// Restore undoes [Ledger.Add], for an extraction that gave nothing out after all. If
// that fails, the ledger errs on the safe side.
func (l *Ledger) Restore() {
	if l.file != nil {
		safefile.Replace(l.Path, l.file, safefile.Secret)
	} else if l.Path != "" {
		os.Remove(l.Path)
	}
}
