package link

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/privamp/privamp/amplify/internal/blockfile"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

// File runs the block in a file, whose number is the last in its name. By the link's model, it is a key in any form, or
// a table with the columns bit and basis, as docs/reference/keys.md describes them.
//
// Before anything is said of the block, File writes a ledger beside it, so that no link and no party's step uses it
// again. It skips a file that has any ledger.
func (l *Link) File(ctx context.Context, path string) (Result, error) {
	number, err := BlockNumber(path)
	if err != nil {
		return Result{}, err
	}
	result := Result{Block: number}
	file, err := openBlock(ctx, path)
	if err != nil {
		return result, err
	}
	defer file.Close()
	if used, isUsed := UsedFile(path); isUsed {
		return used, nil
	}
	spend := func() error { return file.Spend(number) }

	if !l.settings.Model.isKey {
		table, err := file.Detections(l.intensities())
		if err != nil {
			return result, err
		}
		return l.table(ctx, number, table, spend)
	}
	key, bits, warnings, err := file.Key(l.settings.KeyOptions, l.settings.KeyBits)
	if err != nil {
		return result, err
	}
	result, err = l.key(ctx, number, key, bits, spend)
	result.Warnings = append(warnings, result.Warnings...)
	return result, err
}

// openBlock does not wait long for the file's lock, since the other end may hold it, and be waiting for this one.
func openBlock(ctx context.Context, path string) (*blockfile.File, error) {
	patience, cancel := context.WithTimeout(ctx, 5*time.Second)
	defer cancel()
	file, err := blockfile.Open(patience, path)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		err = diag.Advise(diag.Invalid("another run is using %s", path), "Each end of a link needs its own files.")
	}
	return file, err
}

// Table is [Link.Detections] for the contents of a file that [Link.File] could read. It writes no ledger.
func (l *Link) Table(ctx context.Context, number int64, r io.Reader) (Result, error) {
	table, err := blockfile.ReadDetections(r, l.intensities())
	if err != nil {
		return Result{Block: number}, err
	}
	defer table.Clear()
	return l.table(ctx, number, table, nil)
}

// intensities returns those that this end's tables must name, or nil.
func (l *Link) intensities() []float64 {
	if l.role != otp.First {
		return nil
	}
	return l.settings.Model.decoys.Intensities
}

func (l *Link) table(ctx context.Context, number int64, t blockfile.Table, spend func() error) (Result, error) {
	if t.HasIntensity && !l.settings.Model.hasDecoys() {
		return Result{Block: number}, errWeakPulses
	}
	d := Detections{Bits: t.Bits, Bases: t.Bases, Intensities: t.Intensities, Pulses: t.Pulses}
	return l.detections(ctx, number, d, spend)
}

// BlockNumber returns the last number in a file's own name.
func BlockNumber(path string) (int64, error) { return blockfile.Number(path) }

// UsedFile reports whether a file has a ledger, and returns the Result with which [Link.File] would then skip it.
func UsedFile(path string) (Result, bool) {
	number, _ := BlockNumber(path)
	result := Result{Block: number, Skipped: "it has a ledger, so it has been used", Spent: true}
	return result, safefile.HasCompanion(path, frame.LedgerSuffix)
}
