package poly

import (
	"cmp"
	"context"
	"runtime"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/engine/toeplitz"
	"github.com/privamp/privamp/internal/system/work"
)

// Toeplitz returns the m bits y[i] = Σ t[i - j + n - 1]·x[j], for an x of n bits.
func Toeplitz(t bitstring.Source, x Words, n, m int) Words {
	y := &collector{words: make(Words, bitstring.Words(m))}
	if n == 0 || m == 0 {
		return y.words
	}
	// If nothing fits, the smallest plan is still the best that can be done.
	config := toeplitz.Config{Tier: kernel.Default(), Threads: runtime.GOMAXPROCS(0), Once: true}
	plan, _ := toeplitz.Choose(n, m, config)
	product := toeplitz.New(plan)
	defer product.Clear()

	job := work.New(context.Background(), nil)
	product.Prepare(&job, t)
	product.Apply(&job, y, x)
	if err := cmp.Or(job.Err(), y.cursor.Check(m)); err != nil {
		panic(err) // nothing here reads a file, so only a fault in the engine leads here
	}
	return y.words.Truncate(m)
}

// A collector is the [bitstring.Sink] that fills words.
type collector struct {
	words  Words
	cursor bitstring.Cursor
}

func (c *collector) Write(words []uint64, offset int) error {
	if err := c.cursor.Advance(len(words), offset, 64*len(c.words)); err != nil {
		return err
	}
	copy(c.words[offset/64:], words)
	return nil
}
