package toeplitz

// A vector is the amount that the assembly moves between bytes and words. Less takes far longer.
const (
	vectorWords = 8
	vectorBytes = 8 * vectorWords
)

// A shortcut multiplies from bytes to bytes, in whole vectors.
type shortcut struct {
	*direct
	prepared []uint64
	inBits   int
	adds     bool
	in, out  []uint64          // the vectors of x and y that are more than padding
	end      [vectorBytes]byte // a vector that passes the end of a slice
}

// Shortcut returns a function that does Apply from bytes to bytes, or nil unless the matrix is one
// small block. If adds is set, x goes on for as many bits as y has, and those are added to y.
// Random-number generators make millions of such products a second, so the overhead of Apply matters.
//
// Either slice may be longer than its string, which is faster if it then holds whole vectors. The rest
// of x has no effect on the result. The rest of y, up to a whole vector, gets stray bits that may be
// bits of x: the caller must drop them, even those in the last byte.
func (p *Product) Shortcut(adds bool) func(y, x []byte) {
	d, ok := p.method.(*direct)
	if !ok || !p.keep || p.rows*p.columns > 1 {
		return nil
	}
	return newShortcut(p, d, adds).apply
}

func newShortcut(p *Product, d *direct, adds bool) *shortcut {
	return &shortcut{
		direct:   d,
		prepared: p.prepared,
		inBits:   p.inBits,
		adds:     adds,
		in:       d.x[:paddedWords(p.inBits)],
		out:      d.y[:paddedWords(p.outBits)],
	}
}

func (s *shortcut) apply(y, x []byte) {
	y = y[:min(len(y), 8*len(s.out))]
	if len(x) >= 8*len(s.in) {
		s.tier.Unpack(s.in, x, 0)
	} else {
		s.unpackShort(x)
	}
	truncate(s.in, uint(s.inBits))
	s.multiply(s.y, s.x, s.prepared, s.scratch)
	if len(y) == 8*len(s.out) {
		s.tier.Pack(y, s.out)
	} else {
		s.packShort(y)
	}
	if s.adds {
		rest := x[s.inBits>>3:]
		s.tier.AddShifted(y[:min(len(y), len(rest))], rest, s.inBits&7)
	}
	s.Clear()
}

// paddedWords returns the number of words in the fewest vectors that hold that many bits.
func paddedWords(bits int) int { return ceilDiv(bits, 8*vectorBytes) * vectorWords }

// truncate zeroes all but the first bits of words.
func truncate(words []uint64, bits uint) {
	keep := uint64(1)<<(bits%64) - 1
	for i := bits / 64; i < uint(len(words)); i++ {
		words[i] &= keep
		keep = 0
	}
}

// unpackShort is Unpack for an x that ends inside the last vector.
func (s *shortcut) unpackShort(x []byte) {
	last := len(s.in) - vectorWords
	s.tier.Unpack(s.in[:last], x, 0)
	copy(s.end[:], x[8*last:])
	s.tier.Unpack(s.in[last:], s.end[:], 0)
	clear(s.end[:])
}

// packShort is Pack for a y that ends inside the last vector.
func (s *shortcut) packShort(y []byte) {
	last := len(s.out) - vectorWords
	s.tier.Pack(y[:8*last], s.out)
	s.tier.Pack(s.end[:], s.out[last:])
	copy(y[8*last:], s.end[:])
	clear(s.end[:])
}
