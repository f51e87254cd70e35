package vectors_test

import (
	"errors"
	"fmt"
	"log"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/vectors"
)

func TestKnownAnswers(t *testing.T) {
	families := map[amplify.Family]bool{}
	for _, c := range vectors.Known() {
		families[c.Family] = true
		if testing.Short() && c.KeyBits > 1<<20 {
			continue
		}
		t.Run(c.ID, func(t *testing.T) {
			key, seed, out := c.Key(), c.Seed(), make([]byte, (c.OutputBits+7)/8)
			for _, kernel := range amplify.Kernels() {
				for _, threads := range []int{1, 2, 7} {
					h, err := amplify.NewHasher(c.Family, c.KeyBits, c.OutputBits, seed,
						amplify.WithKernel(kernel), amplify.WithThreads(threads))
					if err != nil {
						t.Fatal(err)
					}
					if err := errors.Join(h.Hash(out, key), c.Verify(out)); err != nil {
						t.Errorf("%s, %d threads: %v", kernel, threads, err)
					}
				}
			}
			out[0] ^= 0x80
			if !errors.Is(c.Verify(out), vectors.ErrMismatch) {
				t.Error("a wrong output passes")
			}
		})
	}
	if len(families) != len(amplify.Families()) {
		t.Errorf("only %v have known answers", families)
	}
}

func ExampleCase_Verify() {
	c := vectors.Known()[0]
	h, err := amplify.NewHasher(c.Family, c.KeyBits, c.OutputBits, c.Seed()) // or your own implementation
	if err != nil {
		log.Fatal(err)
	}
	out := make([]byte, (c.OutputBits+7)/8)
	if err := h.Hash(out, c.Key()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(c.ID, c.Verify(out))
	// Output: toeplitz-4-3 <nil>
}

func TestKnownExtractors(t *testing.T) {
	names := map[string]bool{}
	for _, c := range vectors.KnownExtractors() {
		names[c.Name] = true
		if testing.Short() && c.KeyBits > 200_000 {
			continue
		}
		for i, kernel := range amplify.Kernels() {
			if err := c.Check(t.Context(), amplify.WithKernel(kernel), amplify.WithThreads(1+3*(i%2))); err != nil {
				t.Errorf("%s: %v", kernel, err)
			}
		}
		if c.KeyBits < 5000 {
			c.SHA256 = ""
			if err := c.Check(t.Context()); !errors.Is(err, vectors.ErrMismatch) {
				t.Errorf("%s with a wrong digest gives %v", c.ID, err)
			}
		}
	}
	if len(names) != 3 {
		t.Errorf("only %v have known answers", names)
	}
}
