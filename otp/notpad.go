package otp

import (
	"cmp"
	"crypto/subtle"
	"io"
	"os"
	"path/filepath"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/ledgerfile"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/sniff"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A file's public header would become a lane's hash key and the first keystream, and text would leave the
// top bit of every byte of a message in the clear. This file recognises what is not a pad.

// notAPad takes a cause that is text or an error.
func notAPad(path string, cause any) error {
	err := diag.Errorf(ErrInvalid, "%s is not a pad, since it is not uniform random bytes: %s", path, cause)
	return diag.Advise(err, "Give the .pad file that amplify made, or make one from a key.")
}

// refuseOwnFormats refuses this program's other files, and a key that pads were made from.
func refuseOwnFormats(path string, pad io.ReaderAt) error {
	if err := ledgerfile.CheckNotLinked(path); err != nil {
		return err
	}
	if safefile.HasCompanion(path, frame.LedgerSuffix) {
		err := diag.Errorf(ErrInvalid,
			"%s is not a pad: it has a ledger, so it is a key that has partly leaked", path)
		return diag.Advise(err, "Give the .pad file that was made from it.")
	}
	start := make([]byte, len(frame.Seed.Magic))
	defer clear(start)
	pad.ReadAt(start, 0) // a shorter file matches no format
	for _, f := range frame.Formats {
		if subtle.ConstantTimeCompare(start, []byte(f.Magic)) == 1 {
			return notAPad(path, "it is a "+f.Name)
		}
	}
	// This finds armor too. The name comes first, since the search would leave copies of a true pad in memory.
	if filepath.Ext(path) == ".seed" && padBytesOf(path) > 0 {
		return notAPad(path, "it is a "+frame.Seed.Name)
	}
	return nil
}

// refuseOwnFile comes before any check of the length, by which such a file could pass for a wrong pad.
func (p *Pad) refuseOwnFile(name string) error {
	file, err := os.Open(p.path)
	if err != nil {
		return nil // the next reading reports that
	}
	defer file.Close()
	return refuseOwnFormats(name, file)
}

// refuseOtherFiles also refuses whatever is not plain raw bytes.
func refuseOtherFiles(path string, pad io.ReaderAt, size int64) error {
	if err := refuseOwnFormats(path, pad); err != nil {
		return err
	}
	if checkUsable(size) != nil {
		return nil // too short to tell from text, and to send with
	}
	start := make([]byte, min(size, sniff.SampleBytes))
	defer clear(start)
	if err := bitstring.ReadFull(pad, start, 0); err != nil {
		return err
	}
	if padstate.HasZeroWord(start[padstate.KeyBytes:][:Overhead]) == 1 {
		return nil // the first mask is spent, so this may be a used pad, which is for the caller to judge
	}
	if err := sniff.CheckRaw(start, size <= sniff.SampleBytes); err != nil {
		return notAPad(path, err)
	}
	return nil
}

// explainMissingState returns a better error than the lack of a state, if a new state is not the remedy.
func (p *Pad) explainMissingState(size int64) error {
	if err := cmp.Or(p.refuseOwnFile(p.path), p.checkSeedBeside(size)); err != nil {
		return err
	}
	file, err := os.Open(p.path)
	if err != nil {
		return nil
	}
	defer file.Close()
	return refuseOtherFiles(p.path, file, size)
}
