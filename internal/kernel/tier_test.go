package kernel

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// eachTier runs a test in every tier that the CPU has, each with the same random numbers.
func eachTier(t *testing.T, test func(t *testing.T, tier Tier, rng *rand.Rand)) {
	for _, tier := range Available() {
		t.Run(tier.String(), func(t *testing.T) { test(t, tier, rand.New(rand.NewPCG(1, 2))) })
	}
}

// randomWords and randomBytes make every buffer that a test hands to a kernel.
func randomWords(t testing.TB, rng *rand.Rand, n int) []uint64 {
	x := make([]uint64, n)
	for i := range x {
		x[i] = rng.Uint64()
	}
	return x
}

func randomBytes(t testing.TB, rng *rand.Rand, n int) []byte {
	x := make([]byte, n)
	for i := range x {
		x[i] = byte(rng.Uint32())
	}
	return x
}

func TestChoose(t *testing.T) {
	t.Setenv("AMPLIFY_KERNEL", "")
	if got, err := Choose(""); err != nil || got != slices.Max(Available()) {
		t.Errorf("the default is %v, %v", got, err)
	}
	for tier := range tierCount {
		got, err := Choose(tier.String())
		if slices.Contains(Available(), tier) {
			if err != nil || got != tier {
				t.Errorf("Choose(%v) = %v, %v", tier, got, err)
			}
		} else if err == nil || !strings.Contains(err.Error(), "cannot run") {
			t.Errorf("Choose(%v) gave the error %v", tier, err)
		}
	}
	t.Setenv("AMPLIFY_KERNEL", "generic")
	if got, err := Choose(""); err != nil || got != Generic {
		t.Errorf("the environment chose %v, %v", got, err)
	}
	t.Setenv("AMPLIFY_KERNEL", "sse9")
	if _, err := Choose(""); err == nil || !strings.Contains(err.Error(), `AMPLIFY_KERNEL: kernel "sse9" does not exist`) {
		t.Errorf("an unknown name gave the error %v", err)
	}
}
