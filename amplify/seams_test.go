package amplify

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"testing"

	"github.com/privamp/privamp/amplify/internal/bound"
	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/engine/bitstring"
)

// These tests follow the recipes of docs/reference/architecture.md, with toys that prove nothing about secrecy.

func TestAnExtractorIsOneRow(t *testing.T) {
	families := Families()
	toy := Family(len(family.Numbered))
	kind := *Toeplitz.kind()
	kind.Name = "toy"
	tried := 0
	kind.IsSeed = func(seed *bitstring.Packed) bool {
		tried++
		return tried > 2 && seed.Data[0]&1 == 1
	}
	kind.Theorem = &bound.Theorem{
		Longest: func(k int, _ float64) int64 { return int64(k / 4) },
		Reached: func(int, int, float64) (float64, float64) { return -99, -77 },
	}
	defer func(before []*family.Kind) { family.Numbered = before }(family.Numbered)
	family.Numbered = append(slices.Clip(family.Numbered), &kind)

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
	if raw, _ := io.ReadAll(sent.Raw()); raw[0]&1 != 1 || tried < 3 {
		t.Error("the seed is not one of the extractor's")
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

func TestAModelIsOneFunction(t *testing.T) {
	third := Entropy{func(r bound.Request) (bound.Limit, error) {
		return bound.Limit{
			MinEntropy: r.KeyBits / 2,
			Longest:    func(published int) int64 { return int64(r.KeyBits/3 - published) },
			Reached:    func(int, int) (float64, float64) { return r.Log2Epsilon, -5 },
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
