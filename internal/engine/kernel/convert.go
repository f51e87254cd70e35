package kernel

// A Direction says which of the additive FFT's three linear maps a kernel takes part in.
type Direction uint8

const (
	// Forward evaluates a polynomial.
	Forward Direction = iota
	// InverseTransposed takes Forward's steps in the same order, each from its target to its source.
	InverseTransposed
	// Transposed takes InverseTransposed's steps in the opposite order.
	Transposed
	directionCount
)

var (
	bitPass [directionCount]table[func(x []uint64, half, gap int)]
	// lastBitPasses does those of [Tier.ExpandBits] from a half on, which is as much as the tier's registers hold.
	lastBitPasses [directionCount]table[func(x []uint64)]
	lastBitsHalf  = [tierCount]int{AVX2: 16, VPCLMUL: 16, AVX512: 64}

	convert16 [directionCount]table[func(x []uint64, unit int)]
	expand256 [directionCount]table[func(x []uint64, unit int)]
)

// Pass is one pass of the change to the Lin–Chung–Han basis. In each block of 2·half words it
// divides by X^half + X^gap, with gap ≤ half/2. Forward, that is
//
//	x[i - half + gap] ^= x[i]   for i from 2·half - 1 down to half.
//
// The last block may be cut short. Forward, the missing words count as zeros; in the other
// directions no word depends on a later one.
func (t Tier) Pass(x []uint64, d Direction, half, gap int) {
	blocks := len(x) / (2 * half)
	if blocks > 0 {
		t.passBlocks(x, d, half, gap, 2*half, blocks)
	}
	if rest := x[blocks*2*half:]; len(rest) > half {
		t.passBlocks(rest, d, half, gap, len(rest), 1)
	}
}

func (t Tier) passBlocks(x []uint64, d Direction, half, gap, size, blocks int) {
	// The top gap words of a block land in its upper half, and so go first.
	steps := [2]struct{ from, to int }{{2*half - gap, size}, {half, min(size, 2*half-gap)}}
	if d == Transposed {
		steps[0], steps[1] = steps[1], steps[0]
	}
	for _, s := range steps {
		if s.from >= s.to {
			continue
		}
		dst, src := x[s.from-half+gap:], x[s.from:]
		if d != Forward {
			dst, src = src, dst
		}
		t.XorRuns(dst, src, s.to-s.from, 2*half, blocks)
	}
}

// BitPass is [Tier.Pass] on bits, for a gap of 1 to 63 bits. It takes whole blocks of 2·half
// words, and half is a power of two from 4 up.
func (t Tier) BitPass(x []uint64, d Direction, half, gap int) {
	require(half >= 4 && half&(half-1) == 0 && len(x)&(2*half-1) == 0 && 0 < gap && gap < 64)
	if len(x) == 0 {
		return
	}
	f := bitPass[d][t.fitting(half)]
	if f != nil {
		f(x, half, gap)
		return
	}
	for ; len(x) > 0; x = x[2*half:] {
		bitPassGeneric(x[:half], x[half:2*half], d, uint(gap))
	}
}

// ExpandBits expands each block of 256 words into rows of 256 bits. Those are the six passes of [Tier.BitPass] for
// halves of 128 down to 4 words, each with a gap of half/4 bits.
func (t Tier) ExpandBits(x []uint64, d Direction) {
	require(len(x)%256 == 0)
	fused := lastBitPasses[d][t]
	for i := range 6 {
		half := 128 >> i
		if d == Transposed {
			half = 4 << i
		}
		switch {
		case fused == nil || half > lastBitsHalf[t]:
			t.BitPass(x, d, half, half/4)
		case half == lastBitsHalf[t]:
			fused(x)
		}
	}
}

func bitPassGeneric(lo, hi []uint64, d Direction, gap uint) {
	last, rest := len(hi)-1, -gap&63
	gap &= 63
	if d == Forward {
		hi[0] ^= hi[last] >> rest
		var carry uint64
		for i, word := range hi[:len(lo)] {
			lo[i] ^= word<<gap | carry
			carry = word >> rest
		}
		return
	}
	first := hi[0]
	if d == Transposed {
		first ^= lo[0]>>gap | lo[1]<<rest
	}
	for i := range hi[:last] {
		hi[i] ^= lo[i]>>gap | lo[i+1]<<rest
	}
	hi[last] ^= lo[last]>>gap | first<<rest
}

// Convert16 changes the basis of each block of sixteen coefficients, which takes four passes. A
// coefficient has unit words, a multiple of 4. The last block may be cut short, as in [Tier.Pass].
func (t Tier) Convert16(x []uint64, d Direction, unit int) {
	t.fourPasses(x, d, unit, &convert16[d], [4]pass{{8, 2}, {4, 1}, {8, 4}, {2, 1}})
}

// Expand256 is like [Tier.Convert16], but expands each block of 256 coefficients into sixteen rows of sixteen.
func (t Tier) Expand256(x []uint64, d Direction, unit int) {
	t.fourPasses(x, d, unit, &expand256[d], [4]pass{{128, 8}, {64, 4}, {32, 2}, {16, 1}})
}

// A pass is in coefficients.
type pass struct{ half, gap int }

// fourPasses gives the whole blocks to a kernel that does the passes at once, if the tier has one.
func (t Tier) fourPasses(x []uint64, d Direction, unit int, fused *table[func([]uint64, int)], passes [4]pass) {
	require(unit > 0 && unit%4 == 0)
	whole := len(x) - len(x)%(2*passes[0].half*unit)
	if f := fused[t.fitting(unit)]; f != nil && whole > 0 {
		f(x[:whole], unit)
		x = x[whole:]
	}
	if len(x) == 0 {
		return
	}
	for i := range passes {
		if d == Transposed {
			i = len(passes) - 1 - i
		}
		t.Pass(x, d, passes[i].half*unit, passes[i].gap*unit)
	}
}

// fitting returns the tier to use on runs of that many words, a multiple of 4.
func (t Tier) fitting(words int) Tier {
	if t == AVX512 && words%8 != 0 {
		return AVX2
	}
	return t
}
