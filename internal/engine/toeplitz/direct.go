package toeplitz

import (
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

// direct is the method of carry-less multiplication, with Karatsuba's trick. The prepared form is
// the diagonals, shifted so that y starts on a word of the polynomial product.
type direct struct {
	tier          kernel.Tier
	shift         int
	all           []uint64 // x, y and scratch
	x, y, scratch []uint64
}

// directShape pads both lengths, so that Karatsuba's trick can halve squares that many times
// before they are small enough for the kernel.
func directShape(tier kernel.Tier, inBits, outBits int) (xWords, yWords, halvings int) {
	xWords, yWords = bitstring.Words(inBits), bitstring.Words(outBits)
	for min(xWords, yWords)>>halvings >= costs[tier].karatsubaWords {
		halvings++
	}
	unit := 8 << halvings
	return ceilDiv(xWords, unit) * unit, ceilDiv(yWords, unit) * unit, halvings
}

// directScratch returns the number of words that multiply needs for its sums.
func directScratch(xWords, yWords, halvings int) int {
	if halvings == 0 {
		return 0
	}
	return 6 * min(xWords, yWords)
}

func newDirect(tier kernel.Tier, inBits, outBits int) *direct {
	xWords, yWords, halvings := directShape(tier, inBits, outBits)
	all := memory.Words(xWords + yWords + directScratch(xWords, yWords, halvings))
	return &direct{
		tier:    tier,
		shift:   64*xWords - (inBits - 1),
		all:     all,
		x:       all[:xWords],
		y:       all[xWords:][:yWords],
		scratch: all[xWords+yWords:],
	}
}

func (d *direct) Prepare(job *work.Job, prepared []uint64, t bitstring.Source) {
	job.Record(1, t.Read(prepared, -d.shift))
}

func (d *direct) Accumulate(job *work.Job, sum, prepared []uint64, x bitstring.Source) {
	job.Record(1, x.Read(d.x, 0))
	d.multiply(d.y, d.x, prepared, d.scratch)
	d.tier.Xor(sum[:len(d.y)], d.y)
}

func (d *direct) Finish(job *work.Job, sum, prepared []uint64, x bitstring.Source) []uint64 {
	job.Record(2, x.Read(d.x, 0))
	d.multiply(d.y, d.x, prepared, d.scratch)
	if sum != nil {
		d.tier.Xor(d.y, sum[:len(d.y)])
	}
	return d.y
}

func (d *direct) Clear() { clear(d.all) }

// multiply is [kernel.Tier.MiddleProduct] in less than quadratic time.
func (d *direct) multiply(y, x, t, scratch []uint64) {
	n, m := len(x), len(y)
	side := min(n, m)
	switch {
	case side < costs[d.tier].karatsubaWords || side%16 != 0 || len(scratch) < 2*side:
		d.tier.MiddleProduct(y, x, t)
	case m > n:
		for i := 0; i < m; i += n {
			rows := min(n, m-i)
			d.multiply(y[i:][:rows], x, t[i:][:n+rows], scratch)
		}
	case n > m:
		clear(y)
		for j := 0; j < n; j += m {
			columns := min(m, n-j)
			d.multiply(scratch[:m], x[j:][:columns], t[n-j-columns:][:columns+m], scratch[m:])
			d.tier.Xor(y, scratch[:m])
		}
	default:
		// | y₀ |   | B A | | x₀ |   | B(x₀ + x₁) + (A + B)x₁ |
		// | y₁ | = | C B | | x₁ | = | B(x₀ + x₁) + (C + B)x₀ |
		h := n / 2
		a, b, c := t[:n], t[h:][:n], t[n:]
		sum, shared, rest := scratch[:n], scratch[n:][:h], scratch[n+h:]
		d.multiply(y[:h], x[h:], d.add(sum, a, b), rest)
		d.multiply(y[h:], x[:h], d.add(sum, c, b), rest)
		d.multiply(shared, d.add(sum[:h], x[:h], x[h:]), b, rest)
		d.tier.Xor(y[:h], shared)
		d.tier.Xor(y[h:], shared)
	}
}

func (d *direct) add(sum, a, b []uint64) []uint64 {
	copy(sum, a)
	d.tier.Xor(sum, b)
	return sum
}
