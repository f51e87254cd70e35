package main

import (
	"math"
	"math/bits"
	"strings"
	"testing"
)

func weight(b []byte) (n int) {
	for _, c := range b {
		n += bits.OnesCount8(c)
	}
	return n
}

func TestNoiseHasItsRate(t *testing.T) {
	if n := weight(noise(1e6, 0.1)); math.Abs(float64(n)-1e5) > 7*300 {
		t.Errorf("%d bits are set", n)
	}
}

func TestFailuresAreCounted(t *testing.T) {
	defer func() { *excess = 0 }()
	for deviations, want := range map[float64]string{-3: " 0 of 5 ", 30: " 5 of 5 "} {
		*excess = deviations
		if row, err := measure(4000, 0.02, 5); err != nil || !strings.Contains(row, want) {
			t.Errorf("got %q, %v", row, err)
		}
	}
}
