package main

import (
	"math"
	"testing"
)

func TestWelch(t *testing.T) {
	// The means are 2 and 6, and their variances 1/3 and 4/3.
	if got := welch([]float64{1, 2, 3, 100}, []float64{4, 6, 8}, 50); math.Abs(got-4/math.Sqrt(5.0/3)) > 1e-12 {
		t.Errorf("|t| = %v", got)
	}
}
