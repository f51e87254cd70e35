package kernel

import (
	"bytes"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"unsafe"
)

// A placement says where a test's buffers lie between two pages that fault when they are touched.
type placement int

const (
	atEnd placement = iota
	atStart
	misaligned // and between bytes that must not change
)

var placed placement

// eachTier runs a test in every tier that the CPU has, and with every placement.
func eachTier(t *testing.T, test func(t *testing.T, tier Tier, rng *rand.Rand)) {
	for _, tier := range Available() {
		for p, name := range []string{"at the end", "at the start", "misaligned"} {
			placed = placement(p)
			t.Run(tier.String()+"/"+name, func(t *testing.T) { test(t, tier, rand.New(rand.NewPCG(1, 2))) })
		}
	}
}

// randomWords and randomBytes make every buffer that a test hands to a kernel.
func randomWords(t testing.TB, rng *rand.Rand, n int) []uint64 {
	b := place(t, rng, 8*n, 8)
	return unsafe.Slice((*uint64)(unsafe.Pointer(unsafe.SliceData(b))), n)
}

func randomBytes(t testing.TB, rng *rand.Rand, n int) []byte { return place(t, rng, n, 1) }

func place(t testing.TB, rng *rand.Rand, size, unit int) []byte {
	const canary = 0xa5
	area := guarded(t, size+64)
	var start int
	switch placed {
	case atEnd:
		start = len(area) - size
	case misaligned:
		start = unit * (1 + rng.IntN(64/unit-1))
	}
	for i := range area {
		area[i] = canary
		if start <= i && i < start+size {
			area[i] = byte(rng.Uint32())
		}
	}
	t.Cleanup(func() {
		before := bytes.Count(area[:start], []byte{canary})
		after := bytes.Count(area[start+size:], []byte{canary})
		if before+after != len(area)-size {
			t.Error("a kernel wrote outside a buffer")
		}
	})
	return area[start:][:size:size]
}

func bit(x []uint64, i int) uint64 { return x[i/64] >> (i % 64) & 1 }

func flip(x []uint64, i int, b uint64) { x[i/64] ^= b << (i % 64) }

func same[T comparable](t *testing.T, got, want []T, what ...any) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Fatal("wrong result for", what)
	}
}

func parity(word uint64) uint64 { return uint64(bits.OnesCount64(word) & 1) }
