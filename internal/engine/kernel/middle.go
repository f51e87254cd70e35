package kernel

var middleProduct = portable(middleProductGeneric)

// MiddleProduct sets y to the words of the polynomial product x·s from word len(x) on. The lengths
// of x and y are positive multiples of 8, and s is as long as both together. It takes quadratic
// time, and y overlaps neither factor.
func (t Tier) MiddleProduct(y, x, s []uint64) {
	require(len(x) > 0 && len(x)%8 == 0 && len(y) > 0 && len(y)%8 == 0 && len(s) == len(x)+len(y))
	middleProduct[t](y, x, s)
}

func middleProductGeneric(y, x, s []uint64) {
	var carry uint64
	for k := -1; k < len(y); k++ {
		var hi, lo uint64
		for j, word := range x {
			h, l := clmul(word, s[len(x)+k-j])
			hi, lo = hi^h, lo^l
		}
		if k >= 0 {
			y[k] = lo ^ carry
		}
		carry = hi
	}
}
