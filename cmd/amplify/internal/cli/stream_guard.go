package cli

import (
	"bytes"
	"io"

	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

// A seedGuard passes a stream's input on, once its first piece has proved to be no part of the first seed.
type seedGuard struct {
	stream io.Writer
	seed   []byte // its start, until that has been checked
}

// watch looks at the first of the seeds, and returns a reader of them all.
func (g *seedGuard) watch(seeds io.Reader, seedBytes int) io.Reader {
	size := min(seedBytes, 1<<20)
	start := make([]byte, size)
	n, err := io.ReadFull(seeds, start)
	g.seed = start[:n]
	if err != nil {
		seeds = failing{err}
	}
	return io.MultiReader(bytes.NewReader(g.seed), seeds)
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

func (g *seedGuard) Write(key []byte) (int, error) {
	if g.seed != nil {
		if err := party.CheckSeedIsApart(bitstring.Section(g.seed), bitstring.Section(key)); err != nil {
			return 0, err
		}
		g.seed = nil
	}
	return g.stream.Write(key)
}
