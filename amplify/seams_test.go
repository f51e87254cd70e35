package amplify

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"
)

// These tests follow the recipes of docs/architecture.md, with toys that prove nothing about secrecy.

func TestAnExtractorIsOneRow(t *testing.T) {
	families := Families()
	toy := Family(len(extractors))
	defer func(before []extractor) { extractors = before }(extractors)
	extractors = append(slices.Clip(extractors), extractor{
		name: "toy", seedBits: byLengths(toeplitzSeedBits), build: newToeplitz,
		sample: func(source *seedSource, piece []byte, at, bits int) error {
			err := anyString(source, piece, at, bits)
			if at == 0 {
				piece[0] = 0x5a
			}
			return err
		},
		bound: &bound{
			longest: func(k int, _ float64) int64 { return int64(k / 4) },
			reached: func(int, int, float64) (float64, float64) { return -99, -77 },
		},
	})

	key, err := Toeplitz.DrawSeed(1001, 1000) // 2000 random bits
	if err != nil {
		t.Fatal(err)
	}
	plan, err := NewPlan(2000, Leak(336), UseFamily(toy))
	if err != nil {
		t.Fatal(err)
	}
	if b := plan.Budget(); b.OutputBits != 400 || b.Log2Epsilon != -99 || b.Log2Information != -77 {
		t.Errorf("the plan does not use the extractor's bound: %+v", b)
	}
	pad, sent, err := plan.Extract(t.Context(), key)
	if err != nil {
		t.Fatal(err)
	}
	if raw, _ := io.ReadAll(sent.Raw()); raw[0] != 0x5a {
		t.Error("the seed is not from the extractor's sampler")
	}

	// The second party learns of the extractor from the seed file, and applies its bound too.
	file, _ := sent.MarshalBinary()
	seed, err := ParseSeed(file)
	if err != nil {
		t.Fatal(err)
	}
	if again, err := plan.Derive(t.Context(), key, seed); err != nil || !bytes.Equal(again, pad) {
		t.Errorf("the second party's pad differs: %v", err)
	}
	if _, err := seed.Plan(Leak(400)); !errors.Is(err, ErrNotEnoughEntropy) {
		t.Errorf("a greater leak gives %v", err)
	}

	if _, err := ParseFamily("toy"); err == nil || !slices.Equal(Families(), families) {
		t.Error("the extractor passes for a 2-universal family")
	}
	if _, err := NewPlan(1e6, BB84(1e5, 1e5, 0.02, 1), UseFamily(toy)); !errors.Is(err, ErrInvalid) {
		t.Errorf("the bound for BB84 gives %v", err)
	}
}

func TestEveryExtractorIsComplete(t *testing.T) {
	for number, e := range extractors {
		if e.name == "" || e.seedBits == nil || e.sample == nil || e.build == nil || e.bound == nil {
			t.Errorf("extractor %d lacks a field", number)
		}
	}
}

func TestAModelIsOneFunction(t *testing.T) {
	third := Entropy{func(keyBits int, r request) (limit, error) {
		return limit{
			minEntropy: keyBits / 2,
			longest:    func(published int) int64 { return int64(keyBits/3 - published) },
			reached:    func(int, int) (float64, float64) { return r.log2Epsilon, -5 },
		}, nil
	}}
	plan, err := NewPlan(3000, third, SpentBits(100))
	if err != nil {
		t.Fatal(err)
	}
	if b := plan.Budget(); b.MaxOutputBits != 1000-164 || b.LeakBits != 1500 || b.Log2Information != -5 {
		t.Errorf("the plan does not follow the model: %+v", b)
	}
}
