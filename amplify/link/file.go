package link

import (
	"context"

	"github.com/privamp/privamp/amplify/internal/blockfile"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

// File runs the block in a file, whose number is the last in its name. By the link's model, it is a key in any form, or a
// table with the columns bit and basis, as docs/keys.md describes them.
//
// Before anything is said of the block, File writes a ledger beside it, so that no link and no party's step uses it again.
// It skips a file that has any ledger.
func (l *Link) File(ctx context.Context, path string) (Result, error) {
	number, err := BlockNumber(path)
	if err != nil {
		return Result{}, err
	}
	result := Result{Block: number}
	file, err := blockfile.Open(ctx, path)
	if err != nil {
		return result, err
	}
	defer file.Close()
	if used, isUsed := UsedFile(path); isUsed {
		return used, nil
	}
	spend := func() error { return file.Spend(number) }

	if m := l.settings.Model; !m.isKey {
		var intensities []float64
		if l.role == otp.First {
			intensities = m.decoys.Intensities
		}
		table, err := file.Detections(intensities)
		if err != nil {
			return result, err
		}
		return l.detections(ctx, number, Detections(table), spend)
	}
	key, bits, warnings, err := file.Key(l.settings.KeyOptions, l.settings.KeyBits)
	if err != nil {
		return result, err
	}
	result, err = l.key(ctx, number, key, bits, spend)
	result.Warnings = append(warnings, result.Warnings...)
	return result, err
}

// BlockNumber returns the last number in a file's own name.
func BlockNumber(path string) (int64, error) { return blockfile.Number(path) }

// UsedFile reports whether a file has a ledger, and returns the Result with which [Link.File] would then skip it.
func UsedFile(path string) (Result, bool) {
	number, _ := BlockNumber(path)
	result := Result{Block: number, Skipped: "it has a ledger, so it has been used", Spent: true}
	return result, safefile.HasCompanion(path, frame.LedgerSuffix)
}
