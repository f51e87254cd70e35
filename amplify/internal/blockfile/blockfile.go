// Package blockfile reads the files that a link takes as blocks, and spends them. A block is a key in any form, or a
// table of detections. docs/reference/keys.md describes both.
package blockfile

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/ledgerfile"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A File is one block's file. It holds the lock that a party's step takes on its key, which guards the ledger too.
type File struct {
	name   string // as the caller gave it
	path   string // resolved
	locked *safefile.Locked
	info   fs.FileInfo // from when the lock was taken

	keys   [][]byte // these two are what Close clears
	tables []Table
}

// Open waits for the lock on a regular file. It refuses a pad, a ledger and this program's other files.
func Open(ctx context.Context, path string) (*File, error) {
	if err := checkIsBlock(path); err != nil {
		return nil, err
	}
	resolved, err := safefile.Resolve(path, frame.LedgerSuffix)
	if err != nil {
		return nil, err
	}
	locked, err := safefile.OpenLocked(ctx, resolved, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	info, err := locked.Stat()
	if err != nil {
		locked.Close()
		return nil, err
	}
	return &File{name: path, path: resolved, locked: locked, info: info}, nil
}

// HasLedger reports whether the file has a ledger of any kind, even a damaged one.
func (f *File) HasLedger() bool { return safefile.HasCompanion(f.path, frame.LedgerSuffix) }

// Detections is [ReadDetections] for the file. Close clears the table.
func (f *File) Detections(intensities []float64) (Table, error) {
	t, err := ReadDetections(io.NewSectionReader(f.locked, 0, f.info.Size()), intensities)
	if err != nil {
		return Table{}, diag.InFile(f.name, err)
	}
	f.tables = append(f.tables, t)
	return t, nil
}

// Spend durably writes the ledger that bars every later use of the file. It fails if the file has changed since Open,
// or already has a ledger. Call it before anything about the block is sent.
func (f *File) Spend(number int64) error {
	if number < 0 {
		return diag.Invalid("%s cannot be block %d, which is negative", f.name, number)
	}
	if err := f.checkUnchanged(); err != nil {
		return err
	}
	if f.HasLedger() {
		return f.errHasLedger()
	}
	if err := writeNew(f.path+frame.LedgerSuffix, ledgerfile.OfLink(number)); err != nil {
		err = diag.Within(err, "no ledger can be written beside %s, so nothing would stop a second use of it", f.name)
		return diag.Advise(err, "Keep the blocks in a folder that can be written to, on a disk with free space.")
	}
	return nil
}

func (f *File) checkUnchanged() error {
	now, err := f.locked.Stat()
	if err != nil {
		return err
	}
	named, err := os.Stat(f.path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	isInPlace := err == nil && os.SameFile(named, f.info)
	if !isInPlace || now.Size() != f.info.Size() || !now.ModTime().Equal(f.info.ModTime()) {
		return diag.Advise(diag.InFile(f.name, keyfile.ErrChanged), "Give the link a file only once it is complete.")
	}
	return nil
}

func (f *File) errHasLedger() error {
	if err := ledgerfile.CheckNotLinked(f.path); err != nil {
		return err
	}
	err := diag.Errorf(diag.ErrNotEnoughEntropy, "%s has a ledger, so it has been used as a key", f.name)
	return diag.Advise(err, "Use new data, in a file with a new name.")
}

func writeNew(path string, contents []byte) error {
	file, err := safefile.Create(path, safefile.Secret)
	if err != nil {
		return err
	}
	defer file.Close()
	if _, err := file.Write(contents); err != nil {
		return err
	}
	return safefile.Publish(file)
}

// Close clears all that Key and Detections have returned, and lets go of the lock.
func (f *File) Close() error {
	for _, key := range f.keys {
		clear(key)
	}
	for _, t := range f.tables {
		t.Clear()
	}
	f.keys, f.tables = nil, nil
	return f.locked.Close()
}
