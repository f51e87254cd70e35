package trevisan

import (
	"fmt"
	"math"
	"math/bits"
	"runtime"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
)

// MaxFieldBits bounds l. It allows a distance of about 2^-980.
const MaxFieldBits = 2048

// A Shape picks one extractor. Its lengths are positive.
type Shape struct {
	KeyBits, OutBits int
	FieldBits        int // l
	Basic            bool
}

// SeedBits returns the length of the seed, or why there is no such extractor.
func (s Shape) SeedBits() (int, error) {
	least := 3 // since the block design needs q > 2e
	if s.Basic {
		least = 1
	}
	if s.FieldBits < least || s.FieldBits > MaxFieldBits {
		return 0, fmt.Errorf("the field of Trevisan's extractor has %d bits, and must have from %d to %d",
			s.FieldBits, least, MaxFieldBits)
	}
	seedBits := newDesign(s).seedBits()
	if seedBits > math.MaxInt/4 {
		return 0, fmt.Errorf("a seed of %d bits is too long for this machine", seedBits)
	}
	return int(seedBits), nil
}

func (s Shape) words() int  { return bitstring.Words(s.FieldBits) }
func (s Shape) planes() int { return s.words() * (s.words() + 1) / 2 }
func (s Shape) chunks() int { return (s.KeyBits + s.FieldBits - 1) / s.FieldBits }

// Products returns the number of carry-less products of words that the key takes part in.
func (s Shape) Products() float64 {
	return float64(s.OutBits) * float64(s.chunks()) * float64(s.planes())
}

// cut returns the chunks in a block, a power of two, and the blocks in a piece. A piece fits in the L2 cache.
// For c chunks in it, a block of about 3√c balances the work on its powers with that between blocks.
func (s Shape) cut() (block, blocks int) {
	const pieceWords = 1 << 16
	chunks := min(s.chunks(), max(1024, pieceWords/s.planes()))
	block = max(oneRun, 1<<(bits.Len(uint(3*math.Sqrt(float64(chunks))))-1))
	return block, (chunks + block - 1) / block
}

// Bytes returns the memory that an [Extractor] needs.
func (s Shape) Bytes(threads int) int64 {
	block, blocks := s.cut()
	piece := (s.planes() + s.words()) * block * blocks
	perThread := (s.planes() + 4*s.words()) * block
	words := int64(s.OutBits)*int64(3*s.words()) + int64(s.OutBits/64+piece) + int64(threads)*int64(perThread)
	return 8*words + newDesign(s).seedBits()/8
}

// productSeconds is about the time for each of [Shape.Products], with all else included.
var productSeconds = [...]float64{
	kernel.Generic: 15e-9, kernel.NEON: 1e-9, kernel.AVX2: 1e-9, kernel.VPCLMUL: 0.5e-9, kernel.AVX512: 0.3e-9,
}

// CheckTime returns an error if one hash would take more than an hour.
func (s Shape) CheckTime(tier kernel.Tier, threads int) error {
	hours := s.Products() * productSeconds[tier] / float64(min(threads, runtime.NumCPU())) / 3600
	if hours <= 1 {
		return nil
	}
	return fmt.Errorf("with Trevisan's extractor, %d bits from a key of %d would take about %.0f hours here, "+
		"since each output bit reads the whole key. Ask for fewer, or use modified-toeplitz, "+
		"which is the better choice whenever its seed is shorter", s.OutBits, s.KeyBits, math.Ceil(hours))
}
