package selfcheck_test

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/reference"
	"github.com/privamp/privamp/internal/selfcheck"
)

var families = map[amplify.Family]selfcheck.Family{
	amplify.Toeplitz:         selfcheck.Toeplitz,
	amplify.ModifiedToeplitz: selfcheck.ModifiedToeplitz,
	amplify.Circulant:        selfcheck.Circulant,
	amplify.Field:            selfcheck.Field,
}

// A trial is a random key and seed, with their output by the definition.
type trial struct {
	t      *testing.T
	family amplify.Family
	m      int
	in     selfcheck.Input
	output []byte
}

func newTrial(t *testing.T, source *rand.ChaCha8, f amplify.Family, n, m int) trial {
	seedBits, err := f.SeedBits(n, m)
	if err != nil {
		t.Fatal(err)
	}
	key, seed := make([]byte, n/8+9), make([]byte, seedBits/8+9) // what follows them must be ignored
	source.Read(key)
	source.Read(seed)
	in := selfcheck.Input{
		Key:      bytes.NewReader(key),
		KeyBits:  n,
		Seed:     bytes.NewReader(seed),
		SeedBits: seedBits,
		Threads:  2,
	}
	return trial{t: t, family: f, m: m, in: in, output: reference.Hash(f.String(), n, m, key, seed)}
}

func (c trial) check(output []byte) error {
	w := selfcheck.NewWitness(io.Discard, c.m)
	for piece := range slices.Chunk(output, 7) {
		w.Write(piece)
	}
	return w.Check(c.t.Context(), families[c.family], c.in)
}

func TestOnlyTheDefinitionPasses(t *testing.T) {
	for f := range families {
		source := rand.NewChaCha8([32]byte{byte(f)})
		rng := rand.New(source)
		for i := range 100 {
			n := 1 + rng.IntN(1<<rng.IntN(12))
			m := []int{1 + rng.IntN(n), n, max(1, n-rng.IntN(70))}[i%3]
			if i == 0 {
				n, m = 600_000, 130 // several pieces
			}
			c := newTrial(t, source, f, n, m)
			for _, tier := range kernel.Available() {
				c.in.Tier = tier
				if err := c.check(c.output); err != nil {
					t.Fatalf("%v, %d to %d bits in %v: %v", f, n, m, c.in.Tier, err)
				}
				flipped := slices.Clone(c.output)
				flipped[len(flipped)-1-rng.IntN(min(15, len(flipped)))] ^= 1 << rng.IntN(8)
				for _, wrong := range [][]byte{flipped, c.output[:len(c.output)-1], append(c.output, 0)} {
					if err := c.check(wrong); !errors.Is(err, selfcheck.ErrMismatch) {
						t.Fatalf("%v, %d to %d bits in %v: a wrong output gives %v", f, n, m, c.in.Tier, err)
					}
				}
			}
		}
	}
}

// The first byte is the least likely to be in the random window: once in 26 times here.
func TestAnyByteCanBeCaught(t *testing.T) {
	c := newTrial(t, rand.NewChaCha8([32]byte{}), amplify.Toeplitz, 400, 320)
	for at := range c.output {
		wrong := slices.Clone(c.output)
		wrong[at] ^= 0x10
		for tries := 0; c.check(wrong) == nil; tries++ {
			if tries == 2000 { // a chance below 2^-110
				t.Fatalf("a fault in byte %d is never caught", at)
			}
		}
	}
}

func TestReadErrorsAreNoVerdict(t *testing.T) {
	c := newTrial(t, rand.NewChaCha8([32]byte{}), amplify.Toeplitz, 400, 320)
	c.in.Seed = bytes.NewReader(nil)
	if err := c.check(c.output); err != io.ErrUnexpectedEOF {
		t.Errorf("got %v", err)
	}
}
