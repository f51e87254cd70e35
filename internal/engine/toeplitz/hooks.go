//go:build hooks

package toeplitz

import "github.com/privamp/privamp/internal/engine/afft"

// This file lets the tests of other packages reach every way through the planner, and see that they did.

// A Way is a class of plans that run the same code.
type Way struct{ Direct, ManyRows, ManyColumns, Keeps bool }

// Observe, if a test sets it, is called for each new [Product].
var Observe func(Way)

func observe(p Plan) {
	if Observe != nil {
		Observe(Way{Direct: p.direct(), ManyRows: p.rows > 1, ManyColumns: p.columns > 1, Keeps: p.keep})
	}
}

// ShrinkBlocks makes short strings take the paths that long ones take otherwise, until restore is
// called. No product may exist at either time.
func ShrinkBlocks() (restore func()) {
	restoreTransform := afft.ShrinkBlocks()
	bits := maxDirectBits
	maxDirectBits = 1000 // not a multiple of a method's unit, so that every block is padded
	return func() {
		maxDirectBits = bits
		restoreTransform()
	}
}
