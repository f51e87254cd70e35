package selfcheck

import "context"

// A formula writes a family's output in terms of the convolution c[p] = Σ x[j]·s[p-j], where s is
// zero outside its bits:
//
//	y[i] = c[first + i] + c[first + period + i] + addend[addendStart + i]
//
// The two terms of c make it cyclic, since no index of s in a definition wraps around more than once.
type formula struct {
	convolution
	first, period int
	addend        bitFile // empty if there is none
	addendStart   int
	reduced       bool // c[period-1] is added to every bit
}

// A Family gives its formula for a key, a seed and a length of output. With n and m the lengths of the
// key x and the output y, the definitions below are those of package amplify.
type Family func(key, seed bitFile, outBits int) formula

// Toeplitz is y[i] = Σ x[j]·s[(i-j) mod (n+m-1)].
func Toeplitz(key, seed bitFile, _ int) formula {
	return formula{convolution: convolution{x: key, s: seed}, period: seed.bits}
}

// ModifiedToeplitz is [Toeplitz] on the first n - m bits of the key, plus the other m.
func ModifiedToeplitz(key, seed bitFile, outBits int) formula {
	head := key.bits - outBits
	f := Toeplitz(bitFile{key.file, head}, seed, outBits)
	f.addend, f.addendStart = key, head
	return f
}

// Circulant is y[i] = Σ x[j]·s[(i+j) mod p]. With x padded to N bits and reversed, the index of s
// becomes (i + N - 1 - j) mod p.
func Circulant(key, seed bitFile, _ int) formula {
	c := convolution{x: key, s: seed, reversed: true}
	return formula{convolution: c, first: 8*c.paddedBytes() - 1 - seed.bits, period: seed.bits}
}

// Field is a·x + b modulo 1 + z + … + z^k. The product modulo z^(k+1) + 1 is cyclic, and its
// coefficient of z^k is then added to all the others.
func Field(key, seed bitFile, outBits int) formula {
	k := seed.bits - outBits
	a := bitFile{seed.file, k}
	return formula{convolution: convolution{x: key, s: a}, period: k + 1, addend: seed, addendStart: k, reduced: true}
}

// evaluate returns the windows of the output that start at these bytes.
func (f formula) evaluate(ctx context.Context, in Input, starts []int) ([]window, error) {
	var places []int
	for _, start := range starts {
		places = append(places, f.first+8*start, f.first+f.period+8*start)
	}
	if f.reduced {
		places = append(places, f.period-1)
	}
	c, err := f.windows(ctx, in, places)
	if err != nil {
		return nil, err
	}
	defer clear(c)

	var top byte
	if f.reduced {
		top = -(c[len(c)-1][0] >> 7)
	}
	y := make([]window, len(starts))
	for i, start := range starts {
		if err := f.addend.readWindow(&y[i], f.addendStart+8*start); err != nil {
			clear(y)
			return nil, err
		}
		for b := range y[i] {
			y[i][b] ^= c[2*i][b] ^ c[2*i+1][b] ^ top
		}
	}
	return y, nil
}
