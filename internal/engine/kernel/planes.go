package kernel

// These kernels work on many short polynomials at once. They lie in planes of run words each, a multiple
// of 8: plane a holds word a of every polynomial.

var (
	innerProducts = portable(innerProductsGeneric)
	addScaled     = portable(addScaledGeneric)
)

// InnerProducts sets sums[2p] and sums[2p+1] to the lower and the upper word of Σ x[i]·y[i] over plane p.
// The products are carry-less.
func (t Tier) InnerProducts(sums, x, y []uint64, run int) {
	require(run > 0 && run%8 == 0 && len(sums)%2 == 0 && len(x) == len(sums)/2*run && len(y) == len(x))
	innerProducts[t](sums, x, y, run)
}

func innerProductsGeneric(sums, x, y []uint64, run int) {
	clear(sums)
	for i := range x {
		hi, lo := clmul(x[i], y[i])
		plane := i / run
		sums[2*plane] ^= lo
		sums[2*plane+1] ^= hi
	}
}

// AddScaled adds c times each polynomial of x to that of dst, which has one plane more and does not overlap x.
func (t Tier) AddScaled(dst, x []uint64, c uint64, run int) {
	require(run > 0 && run%8 == 0 && len(x)%8 == 0 && len(dst) >= len(x)+run)
	addScaled[t](dst, dst[run:], x, c)
}

func addScaledGeneric(lo, hi, x []uint64, c uint64) {
	for i, word := range x {
		h, l := clmul(word, c)
		lo[i] ^= l
		hi[i] ^= h
	}
}
