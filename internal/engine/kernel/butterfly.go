package kernel

// MaxLayers is the most layers that one call of [Tier.Butterflies] takes.
const MaxLayers = 3

type butterflyFunc = func(x []uint64, stride, run, blocks int, base [][8]uint64, steps []uint64)

var (
	// butterflies is indexed by direction and by layers - 1. A tier need only have single layers.
	butterflies [directionCount][MaxLayers]table[butterflyFunc]
	mulWords    = portable(mulWordsGeneric)
)

// Mul64 multiplies in GF(2^64) = GF(2)[x] / (x^64 + x^4 + x^3 + x + 1).
func Mul64(a, b uint64) uint64 { return Reduce64(clmul(a, b)) }

// Reduce64 takes the carry-less product of two words to GF(2^64).
func Reduce64(hi, lo uint64) uint64 {
	hi ^= hi>>60 ^ hi>>61 // what hi·(x^4 + x^3 + x + 1) has past x^63; its own top bit is zero
	return lo ^ hi ^ hi<<1 ^ hi<<3 ^ hi<<4
}

// MulWords sets dst[i] = a[i]·b[i] in GF(2^64). The length is a multiple of 8, and dst may be a or b.
func (t Tier) MulWords(dst, a, b []uint64) {
	require(len(dst) == len(a) && len(dst) == len(b) && len(dst)%8 == 0)
	mulWords[t](dst, a, b)
}

func mulWordsGeneric(dst, a, b []uint64) {
	for i := range dst {
		dst[i] = Mul64(a[i], b[i])
	}
}

// Butterflies applies len(base) layers of the additive FFT over GF(2^64). It sees x as blocks of
// 2^len(base) rows, each row stride words after the one before, and works on the first run words
// of each row, a multiple of 8.
//
// Layer 0 pairs each word a in the lower half of a block with the word b in its upper half. Each
// further layer does the same on blocks of half the size. In block i of a layer, the twiddle for
// word j of a row is w = base[layer][j%8] ^ steps[i], and
//
//	Forward             a ^= w·b, then b ^= a
//	InverseTransposed   b ^= w·a, then a ^= b
//	Transposed          a ^= b, then b ^= w·a, with the layers in the opposite order.
func (t Tier) Butterflies(x []uint64, d Direction, stride, run, blocks int, base [][8]uint64, steps []uint64) {
	layers := len(base)
	require(0 < run && run <= stride && run%8 == 0 && blocks > 0 &&
		(blocks<<layers-1)*stride+run <= len(x) && blocks<<(layers-1) <= len(steps))
	if f := butterflies[d][layers-1][t]; f != nil {
		f(x, stride, run, blocks, base, steps)
		return
	}
	if layers == 1 {
		butterfliesGeneric(x, d, stride, run, blocks, &base[0], steps)
		return
	}
	for layer := range layers {
		if d == Transposed {
			layer = layers - 1 - layer
		}
		half := stride << (layers - 1 - layer)
		if run == stride {
			t.Butterflies(x, d, half, half, blocks<<layer, base[layer:layer+1], steps)
			continue
		}
		for row := 0; row < half; row += stride {
			t.Butterflies(x[row:], d, half, run, blocks<<layer, base[layer:layer+1], steps)
		}
	}
}

func butterfliesGeneric(x []uint64, d Direction, stride, run, blocks int, base *[8]uint64, steps []uint64) {
	for i, step := range steps[:blocks] {
		a, b := x[2*i*stride:][:run], x[(2*i+1)*stride:][:run]
		if d != Forward {
			a, b = b, a
		}
		for j := range a {
			w := base[j&7] ^ step
			if d == Transposed {
				b[j] ^= a[j]
				a[j] ^= Mul64(w, b[j])
			} else {
				a[j] ^= Mul64(w, b[j])
				b[j] ^= a[j]
			}
		}
	}
}
