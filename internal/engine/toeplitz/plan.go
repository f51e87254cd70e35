package toeplitz

import (
	"cmp"
	"math"
	"slices"

	"github.com/privamp/privamp/internal/engine/afft"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/memory"
)

// costs holds what the plan knows of each tier. Times are in units of one layer of butterflies on
// one word, and are fitted to BenchmarkSizes in package afft and BenchmarkMethods here.
//
// NEON has not been timed. Its coset and product come from counts of instructions, by
// tools/instructions, and the rest is as for AVX2.
var costs = [...]struct {
	coset          float64 // encoding one word, for each coset
	product        float64 // multiplying two words directly
	karatsubaWords int     // the smallest square that is worth halving
	threadWords    int     // the smallest share of a transform that is worth a thread
}{
	kernel.Generic: {coset: 0.5, product: 1.3, karatsubaWords: 16, threadWords: 1 << 13},
	kernel.NEON:    {coset: 2.2, product: 0.5, karatsubaWords: 48, threadWords: 1 << 13},
	kernel.AVX2:    {coset: 1.3, product: 0.75, karatsubaWords: 48, threadWords: 1 << 13},
	kernel.VPCLMUL: {coset: 1.8, product: 0.6, karatsubaWords: 64, threadWords: 1 << 13},
	kernel.AVX512:  {coset: 0.4, product: 0.5, karatsubaWords: 96, threadWords: 1 << 15},
}

// maxDirectBits bounds the side of a direct block, so that it stays in the cache and finishes quickly.
var maxDirectBits = 1 << 18

// maxSlowdown is how many times longer the work may take to fit in less memory.
const maxSlowdown = 64

// A Config says what a product may use.
type Config struct {
	Tier     kernel.Tier
	Threads  int
	MaxBytes int64 // 0 for what the system allows
	// Once says that the matrix serves one Apply, and that its diagonals can be read until then.
	// Otherwise a plan that cannot keep the matrix counts a copy of them in its memory.
	Once bool
}

// A Plan is one way to cut a matrix into blocks and multiply them.
type Plan struct {
	tier              kernel.Tier
	inBits, outBits   int
	blockIn, blockOut int // multiples of 64, unless there is only one block that way
	rows, columns     int
	size              afft.Size // zero for the direct method
	preparedWords     int       // for each block
	threads           int
	keep              bool
	cost              float64
	bytes             int64
}

// Keeps reports whether Prepare does all the reading of the diagonals.
func (p *Plan) Keeps() bool { return p.keep }

// Bytes returns the memory that the plan needs.
func (p *Plan) Bytes() int64 { return p.bytes }

func (p *Plan) direct() bool { return p.size == afft.Size{} }

func (p *Plan) preparedBlocks() int64 {
	if p.keep {
		return int64(p.rows) * int64(p.columns)
	}
	return 1
}

// Choose returns the fastest plan that fits. If none does, it returns false and the smallest.
func Choose(inBits, outBits int, c Config) (Plan, bool) {
	plans := candidates(inBits, outBits, c)
	slices.SortStableFunc(plans, func(a, b Plan) int { return cmp.Compare(a.cost, b.cost) })
	allowed := memory.Allowed(plans[0].bytes, c.MaxBytes)
	smallest := plans[0]
	for _, p := range plans {
		if p.cost > maxSlowdown*plans[0].cost {
			break
		}
		if p.bytes <= allowed {
			return p, true
		}
		if p.bytes < smallest.bytes {
			smallest = p
		}
	}
	return smallest, false
}

func candidates(inBits, outBits int, c Config) (plans []Plan) {
	add := func(size afft.Size, maxIn, maxOut int) {
		p := Plan{tier: c.Tier, inBits: inBits, outBits: outBits, size: size}
		p.columns, p.blockIn = cut(inBits, maxIn)
		p.rows, p.blockOut = cut(outBits, maxOut)
		if p.rows == 0 || p.columns == 0 {
			return
		}
		p.threads = max(1, min(c.Threads, size.Words()/costs[c.Tier].threadWords))
		if !c.Once {
			plans = append(plans, p.priced(true, false))
		}
		plans = append(plans, p.priced(false, !c.Once))
	}
	add(afft.Size{}, maxDirectBits, maxDirectBits)
	for _, size := range afft.Sizes {
		n := size.Bits() + 1 // the most that a block's two sides may add up to
		if n/2 > max(inBits+outBits, 1<<17) {
			continue
		}
		add(size, n-outBits, outBits)
		add(size, inBits, n-inBits)
		_, blockOut := cut(outBits, n/2)
		if blockOut < outBits {
			add(size, n-blockOut, blockOut)
		}
	}
	return plans
}

// cut divides bits into the fewest equal parts of at most limit bits, or into none if it cannot.
func cut(bits, limit int) (parts, partBits int) {
	if bits <= limit {
		return 1, bits
	}
	if limit < 64 {
		return 0, 0
	}
	partBits = 64 * ceilDiv(bits, 64*ceilDiv(bits, limit&^63))
	return ceilDiv(bits, partBits), partBits
}

// priced fills in the time of one Prepare and one Apply, and the memory.
func (p Plan) priced(keep, copies bool) Plan {
	p.keep = keep
	c := costs[p.tier]
	blocks := float64(p.rows) * float64(p.columns)
	var words int64
	if p.direct() {
		x, y, halvings := directShape(p.tier, p.blockIn, p.blockOut)
		p.cost = blocks * (c.product*float64(x)*float64(y+1)*math.Pow(0.8, float64(halvings)) + float64(x+y))
		p.preparedWords = x + y
		words = int64(x + y + directScratch(x, y, halvings))
	} else {
		// Each block transforms its diagonals and its input, and each row of blocks its output.
		transforms := 2*blocks + float64(p.rows)
		costPerWord := float64(p.size.Log) + c.coset*float64(p.size.Cosets)
		p.cost = transforms * float64(p.size.Words()) * costPerWord
		p.preparedWords = p.size.Words()
		words = int64(afft.Memory(p.size, p.blockIn, p.blockOut, p.threads))
	}
	words += p.preparedBlocks() * int64(p.preparedWords)
	if p.columns > 1 {
		words += int64(p.preparedWords) // the sum over a row of blocks
	}
	if copies {
		p.cost *= 1.5 // a matrix may serve many vectors, and each prepares it again
		words += int64((p.inBits + p.outBits) / 64)
	}
	p.bytes = 8 * words
	return p
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
