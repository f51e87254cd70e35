package afft

import (
	"context"
	"math/bits"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

// A Size is the set of points (4): Cosets cosets of the subspace of dimension Log. More than one
// coset gives the sizes between the powers of two.
type Size struct{ Log, Cosets int }

// Words returns the number of points.
func (s Size) Words() int { return s.Cosets << s.Log }

// Bits returns the length of the longest s.
func (s Size) Bits() int { return 64 * s.Words() }

func (s Size) leafLog() int { return min(leafLog, s.Log) }

// Sizes lists every size. The smallest is one short leaf. The largest has 2^32 bits, because the conversion
// handles at most 2^16 rows of 2^16 bits. Cosets is odd, since a larger Log covers the even counts.
var Sizes = func() (sizes []Size) {
	const maxWords = 1 << min(26, bits.UintSize-9)
	for cosets := 1; cosets <= kernel.MaxColumnWords; cosets += 2 {
		for log := shortLeafLog; cosets<<log <= maxWords; log++ {
			sizes = append(sizes, Size{Log: log, Cosets: cosets})
		}
	}
	return sizes
}()

// A Transform computes middle products of one shape, by (7). Each of Prepare and Accumulate adds 1 to
// the weight of its job, and Finish adds 2.
//
// Its buffers are reused from call to call, so calls must not overlap. They hold secrets until
// [Transform.Clear].
type Transform struct {
	tier    kernel.Tier
	size    Size
	a, s, y side
	outBits int
	words   []uint64 // the rows of a, then F(a), the product, and the rows of y; Prepare borrows it for those of s
	threads []scratch
}

// scratch is the memory of one thread.
type scratch struct {
	tile     []uint64            // the current tile
	code     []uint64            // for the encoding kernels
	leaf     []uint64            // the current leaf, interleaved
	twiddles *[leafLog][8]uint64 // by layer, top first, and by lane
}

// layout returns a transform without buffers, and the number of words that each buffer needs.
func layout(size Size, aBits, yBits, threads int) (t *Transform, words, tile int) {
	t = &Transform{size: size, outBits: yBits}
	t.a = newSide(size, kernel.Forward, aBits, threads)
	t.s = newSide(size, kernel.InverseTransposed, aBits+yBits-1, threads)
	t.y = newSide(size, kernel.Transposed, yBits, threads)

	words = max(size.Words(), t.s.extent()) // s is the longest side
	tile = max(t.a.tileWords(), t.s.tileWords(), t.y.tileWords())
	return t, words, tile
}

// Memory returns the number of words that [New] allocates.
func Memory(size Size, aBits, yBits, threads int) int {
	_, words, tile := layout(size, aBits, yBits, threads)
	return words + threads*(tile+kernel.CodeScratch+leafWords)
}

// New returns a transform for jobs of at most the given number of threads. It requires
// aBits + yBits - 1 ≤ size.Bits().
func New(tier kernel.Tier, size Size, aBits, yBits, threads int) *Transform {
	t, words, tile := layout(size, aBits, yBits, threads)
	t.tier = tier
	t.words = memory.Words(words)
	for range threads {
		t.threads = append(t.threads, scratch{
			tile:     memory.Words(tile),
			code:     memory.Words(kernel.CodeScratch),
			leaf:     memory.Words(1 << size.leafLog()),
			twiddles: new([leafLog][8]uint64),
		})
	}

	// Each side takes only the part of its matrix that meets the code rows it uses.
	m := matrices[size.Cosets]()
	t.a.code = kernel.NewEncoder(m.forward, t.a.codeRows)
	t.s.code = kernel.NewEncoder(m.inverseTransposed, t.s.codeRows)
	t.y.code = kernel.NewDecoder(m.transposed[:t.y.codeRows])
	return t
}

// Buffer returns the one that is large.
func (t *Transform) Buffer() []uint64 { return t.words }

// Prepare writes F⁻ᵀ(s) to spectrum, which has a word for each point. Its leaves stay interleaved.
func (t *Transform) Prepare(job *work.Job, spectrum []uint64, s bitstring.Source) {
	t.toWords(job, &t.s, spectrum, s)
	t.butterflies(job, spectrum, kernel.InverseTransposed, false, func(own *scratch, leaf []uint64, _ int) {
		copy(own.leaf, leaf) // Interleave cannot work in place
		t.tier.Interleave(leaf, own.leaf)
		t.leaf(own, leaf, kernel.InverseTransposed)
	})
}

// Accumulate adds F(a)·spectrum to sum. Past its length, a must be zero.
func (t *Transform) Accumulate(job *work.Job, sum, spectrum []uint64, a bitstring.Source) {
	words := t.words[:t.size.Words()]
	t.toWords(job, &t.a, words, a)
	t.butterflies(job, words, kernel.Forward, false, func(own *scratch, leaf []uint64, at int) {
		t.multiply(own, leaf, spectrum[at:])
		t.tier.Xor(sum[at:][:len(leaf)], own.leaf)
	})
}

// Finish returns Fᵀ(sum + F(a)·spectrum), the sum of the middle products. sum may be nil. The result
// is valid until the next call, and the bits past the end of y in its last word are arbitrary.
//
// Each leaf is transformed, multiplied and transformed back in one visit, while it is in the cache.
func (t *Transform) Finish(job *work.Job, sum, spectrum []uint64, a bitstring.Source) []uint64 {
	words := t.words[:t.size.Words()]
	t.toWords(job, &t.a, words, a)
	t.butterflies(job, words, kernel.Forward, true, func(own *scratch, leaf []uint64, at int) {
		t.multiply(own, leaf, spectrum[at:])
		if sum != nil {
			t.tier.Xor(own.leaf, sum[at:][:len(leaf)])
		}
		t.leaf(own, own.leaf, kernel.Transposed)
		t.tier.Deinterleave(leaf, own.leaf)
	})
	rows := t.rows(&t.y)
	t.encode(job, &t.y, words, rows)
	t.expand(job, &t.y, rows, nil)
	return rows[:bitstring.Words(t.outBits)]
}

// multiply finishes the forward transform of a leaf, and leaves its product with spectrum in own.leaf.
func (t *Transform) multiply(own *scratch, leaf, spectrum []uint64) {
	t.tier.Interleave(own.leaf, leaf)
	t.leaf(own, own.leaf, kernel.Forward)
	t.tier.MulWords(own.leaf, own.leaf, spectrum[:len(leaf)])
}

// toWords runs the stages before the butterflies. It reads source into rows, converts it there, and
// encodes it into words.
func (t *Transform) toWords(job *work.Job, s *side, words []uint64, source bitstring.Source) {
	rows := t.rows(s)
	t.expand(job, s, rows, source)
	t.encode(job, s, words, rows)
}

// rows returns the buffer that holds a side while it is bits.
func (t *Transform) rows(s *side) []uint64 {
	if s.oneTile() {
		return t.threads[0].tile
	}
	return t.words
}

// Clear zeroes everything that depends on a.
func (t *Transform) Clear() {
	job := work.New(context.Background(), nil) // this must be done even if the work was cancelled
	job.Start(len(t.threads), 0)
	eachBlock(&job, t.words, l2Words, 0, nil, func(block []uint64) { clear(block) })
	for _, own := range t.threads {
		clear(own.tile)
		clear(own.code)
		clear(own.leaf)
	}
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// ceilLog returns the least k with 2^k ≥ n.
func ceilLog(n int) int { return bits.Len(uint(n - 1)) }
