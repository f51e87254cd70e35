package cli

import (
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"math/bits"
	"runtime"
	"slices"
	"time"

	"github.com/klauspost/cpuid/v2"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/power"
	"github.com/privamp/privamp/internal/system/memory"
)

type benchCommand struct {
	KeyBits *terms.Count `placeholder:"N" help:"Measure only this length of key (default: a range up to 2^27)."`
	familyFlag

	family amplify.Family
}

func (*benchCommand) Help() string {
	return `Each key is hashed to half its length, under a fresh seed and under a prepared one. Examples:

    amplify bench
    amplify bench --key-bits 1e9 --kernel avx2 --threads 1`
}

// benchFields is the JSON report of the bench command.
type benchFields struct {
	Family  amplify.Family `json:"family"`
	CPU     string         `json:"cpu"`
	Threads int            `json:"threads"`
	Results []measurement  `json:"results"`
}

type measurement struct {
	Kernel       string  `json:"kernel"`
	KeyBits      int     `json:"key_bits"`
	OutputBits   int     `json:"output_bits"`
	FreshSeed    float64 `json:"fresh_seed_bits_per_second"`
	PreparedSeed float64 `json:"prepared_seed_bits_per_second"`
}

func (c *benchCommand) Run(s *session) error {
	if err := c.family.UnmarshalText([]byte(cmp.Or(c.Family, c.family.String()))); err != nil {
		return err
	}
	threads := runtime.GOMAXPROCS(0)
	if s.Threads > 0 {
		threads = int(s.Threads)
	}
	var (
		r       report
		results []measurement
	)
	r.line("%v on %s, %d threads, in Gbit/s of key", c.family, cpuid.CPU.BrandName, threads)
	r.line("")
	r.line("%-8s %12s %11s %14s", "kernel", "key bits", "fresh seed", "prepared seed")
	for _, kernel := range s.kernels() {
		for _, n := range c.sizes() {
			m, err := c.measure(s, kernel, n)
			if err != nil {
				return err
			}
			results = append(results, m)
			r.line("%-8s %12s %11.3g %14.3g", kernel, asPower(n), m.FreshSeed/1e9, m.PreparedSeed/1e9)
			if !s.JSON {
				if _, err := r.WriteTo(s.stdout); err != nil {
					return err
				}
			}
		}
	}
	return s.print(&r, benchFields{Family: c.family, CPU: cpuid.CPU.BrandName, Threads: threads, Results: results})
}

// sizes returns the key lengths to measure. The default range skips those whose seed is too long for a quick run.
func (c *benchCommand) sizes() []int {
	if c.KeyBits != nil {
		return []int{int(*c.KeyBits)}
	}
	return slices.DeleteFunc([]int{1 << 10, 1 << 14, 1 << 17, 1 << 20, 1 << 24, 1 << 27}, func(n int) bool {
		seedBits, err := c.family.SeedBits(n, n/2)
		return err != nil || seedBits > 1<<28
	})
}

// asPower writes a power of two as 2^k, and any other number in decimal.
func asPower(n int) string {
	if n&(n-1) == 0 {
		return power.Format(float64(bits.TrailingZeros(uint(n))))
	}
	return fmt.Sprint(n)
}

func (c *benchCommand) measure(s *session, kernel string, n int) (measurement, error) {
	m := measurement{Kernel: kernel, KeyBits: n, OutputBits: (n + 1) / 2}
	seedBits, err := c.family.SeedBits(n, m.OutputBits)
	if err != nil {
		return m, err
	}
	keyBytes, outBytes, seedBytes := bitstring.Bytes(n), bitstring.Bytes(m.OutputBits), bitstring.Bytes(seedBits)
	s.heldBytes = int64(keyBytes + outBytes + seedBytes)
	if memory.Allowed(s.heldBytes, int64(s.MaxMemory)) < s.heldBytes {
		return m, diag.Invalid("not enough memory: the key, the seed and the output alone take %s",
			memory.Format(s.heldBytes))
	}
	runtime.GC() // frees the last size's buffers
	key, out := make([]byte, keyBytes), make([]byte, outBytes)
	rand.Read(key)
	seed, err := c.family.DrawSeed(n, m.OutputBits)
	if err != nil {
		return m, err
	}
	h, err := amplify.NewHasher(c.family, n, m.OutputBits, seed, s.options(amplify.WithKernel(kernel))...)
	if err == nil {
		err = h.Hash(out, key) // touches the memory
	}
	if err != nil {
		return m, err
	}
	rate := func(run func() error) float64 {
		start, runs := time.Now(), 0
		for batch := 1; err == nil && time.Since(start) < 150*time.Millisecond; batch += batch/4 + 1 {
			for range batch {
				err = run()
			}
			runs += batch
		}
		return float64(n) * float64(runs) / time.Since(start).Seconds()
	}
	m.FreshSeed = rate(func() error { return errors.Join(h.Reseed(seed), h.Hash(out, key)) })
	m.PreparedSeed = rate(func() error { return h.Hash(out, key) })
	return m, err
}
