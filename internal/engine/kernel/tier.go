// Package kernel holds the inner loops, each in every tier, and the choice among the tiers.
//
// A kernel is a method of [Tier]. The method checks its arguments and calls the tier's entry in a
// table, where the assembly registers itself. A tier without assembly for a kernel runs the portable
// code beside the method. All tiers give the same bits.
//
// No branch and no address depends on the data that a kernel works on, unless its comment calls
// that argument public. A slice of the wrong length is a programmer's mistake, and panics.
//
// In a string of words, bit i is bit i%64 of word i/64, and is the coefficient of x^i.
package kernel

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
)

// A Tier is a set of kernels for one kind of CPU. The zero value runs everywhere.
type Tier uint8

// The tiers, slowest first.
const (
	Generic Tier = iota
	NEON
	AVX2
	VPCLMUL
	AVX512
	tierCount
)

var names = [tierCount]string{"generic", "neon", "avx2", "vpclmul", "avx512"}

func (t Tier) String() string { return names[t] }

// A table holds one kernel's implementation in each tier.
type table[F any] [tierCount]F

// portable returns the table that has f in every tier.
func portable[F any](f F) table[F] { return table[F]{f, f, f, f, f} }

// Available returns the tiers that this CPU and this build can run, slowest first.
func Available() []Tier { return append([]Tier{Generic}, accelerated()...) }

// Choose returns the tier of that name. The empty name stands for the tier that the environment
// variable AMPLIFY_KERNEL names, or else the fastest one. With an error it returns [Generic].
func Choose(name string) (Tier, error) {
	if name != "" {
		return parse(name)
	}
	name = os.Getenv("AMPLIFY_KERNEL")
	if name == "" {
		return slices.Max(Available()), nil
	}
	t, err := parse(name)
	if err != nil {
		err = fmt.Errorf("AMPLIFY_KERNEL: %w", err)
	}
	return t, err
}

// Default returns the tier for callers that have no error to return. It is chosen once, and is
// [Generic] if AMPLIFY_KERNEL names a tier that cannot run.
var Default = sync.OnceValue(func() Tier {
	t, _ := Choose("")
	return t
})

func parse(name string) (Tier, error) {
	var have []string
	for _, t := range Available() {
		if t.String() == name {
			return t, nil
		}
		have = append(have, t.String())
	}
	problem := "does not exist"
	if slices.Contains(names[:], name) {
		problem = "cannot run on this CPU or in this build"
	}
	return Generic, fmt.Errorf("kernel %q %s; choose from %s", name, problem, strings.Join(have, ", "))
}

// require guards the assembly, which checks no bounds.
func require(ok bool) {
	if !ok {
		panic("kernel: the arguments do not fit together")
	}
}
