package reference

import "bytes"

// Agrees reports whether y is exactly what [Hash] returns. For the convolution families it takes
// linear time, and so can check every bit of a long output.
//
// It compares digests. The digest of m bits is Σ y[i]·α^(m-1-i) in GF(2^64), which is linear: that of
// a matrix times x is the sum of those of the columns that x picks. A wrong y passes only if its
// error is a multiple of the field's modulus.
func Agrees(family string, n, m int, x, s, y []byte) bool {
	if len(y) != (m+7)/8 || y[len(y)-1]&(1<<(-m&7)-1) != 0 {
		return false
	}
	from := func(s []byte, start int) func(int) byte { return func(i int) byte { return Bit(s, start+i) } }
	key := from(x, 0)

	// toeplitz takes the columns from last to first, so that each starts one diagonal further on.
	toeplitz := func(columns, period int, entry func(int) byte) uint64 {
		backwards := func(j int) byte { return key(columns - 1 - j) }
		return hankelDigest(columns, m, backwards, func(d int) byte { return entry(mod(d-columns+1, period)) })
	}
	var want uint64
	switch family {
	case "toeplitz":
		want = toeplitz(n, n+m-1, from(s, 0))
	case "modified-toeplitz":
		want = digest(m, from(x, n-m))
		if m < n {
			want ^= toeplitz(n-m, n-1, from(s, 0))
		}
	case "circulant":
		p := cyclePrime(n)
		want = hankelDigest(n, m, key, func(d int) byte { return Bit(s, mod(d, p)) })
	case "field":
		k := cyclePrime(n) - 1
		a := func(power int) byte {
			if power == k {
				return 0
			}
			return Bit(s, power)
		}
		var top byte
		for j := range n {
			top ^= a(k-j) & key(j)
		}
		want = toeplitz(n, k+1, a) ^ digest(m, func(i int) byte { return top ^ Bit(s, k+i) })
	default:
		return bytes.Equal(y, Hash(family, n, m, x, s))
	}
	return digest(m, from(y, 0)) == want
}

// timesAlpha multiplies by α, a root of z^64 + z^4 + z^3 + z + 1.
func timesAlpha(w uint64) uint64 { return w<<1 ^ -(w>>63)&0x1b }

func digest(m int, bit func(i int) byte) (w uint64) {
	for i := range m {
		w = timesAlpha(w) ^ uint64(bit(i))
	}
	return w
}

// hankelDigest returns the digest of y[i] = Σ x[j]·t[i+j]. Each column is the one before, moved up a place.
func hankelDigest(n, m int, x, t func(int) byte) (sum uint64) {
	alphaToM := uint64(1)
	for range m {
		alphaToM = timesAlpha(alphaToM)
	}
	column := digest(m, t)
	for j := range n {
		sum ^= column & -uint64(x(j))
		if j+1 < n {
			column = timesAlpha(column) ^ uint64(t(j+m)) ^ alphaToM&-uint64(t(j))
		}
	}
	return sum
}
