package cli

import (
	"bytes"
	"io"
	"io/fs"
	"os"

	"github.com/privamp/privamp/cmd/internal/terms"
)

// A guardedInput is a stream's input, which passes its guard, if it has one, on the way to being decoded.
type guardedInput struct {
	file  *os.File
	guard *terms.InputGuard
}

// guardAgainst sets the guard by the first seed, and returns a reader that still gives all the seeds.
func (in *guardedInput) guardAgainst(seeds io.Reader, seedBytes int) (io.Reader, error) {
	start, err := io.ReadAll(io.LimitReader(seeds, int64(min(seedBytes, terms.GuardedSeedBytes))))
	in.guard = terms.NewInputGuard(start)
	return io.MultiReader(bytes.NewReader(start), seeds), err
}

func (in *guardedInput) Read(b []byte) (int, error) {
	n, err := in.file.Read(b)
	if refusal := in.guard.Check(b[:n]); refusal != nil {
		return 0, refusal
	}
	return n, err
}

// Stat lets package keyfile report its progress.
func (in *guardedInput) Stat() (fs.FileInfo, error) { return in.file.Stat() }

// Close leaves the file open.
func (in *guardedInput) Close() error { return in.guard.Close() }
