package amplify

import (
	"math/big"
	"strconv"
)

// An Entropy states how much of a key the adversary does not know. The zero value states nothing,
// and is refused, so that a forgotten leak cannot pass for no leak.
type Entropy struct {
	minEntropy func(keyBits int) (int, error)
	link       *bb84 // in its place
}

// Leak states that the key was uniform, and that the adversary holds so many bits of any function of it.
func Leak(bits int) Entropy {
	return Entropy{minEntropy: func(n int) (int, error) { return n - bits, checkPart("leak", bits, n) }}
}

// MinEntropy states the key's min-entropy, given all that the adversary holds.
func MinEntropy(bits int) Entropy {
	return Entropy{minEntropy: func(n int) (int, error) { return bits, checkPart("min-entropy", bits, n) }}
}

// EntropyRate states the min-entropy for each bit of the key, from 0 to 1. The total is rounded down.
func EntropyRate(rate float64) Entropy {
	return Entropy{minEntropy: func(n int) (int, error) {
		if !(0 <= rate && rate <= 1) {
			return 0, errorf(ErrInvalid, "the entropy rate is %v, and must be from 0 to 1", rate)
		}
		return shareOf(n, rate), nil
	}}
}

func checkPart(what string, bits, keyBits int) error {
	if bits < 0 || bits > keyBits {
		return errorf(ErrInvalid, "the %s is %d bits, and must be from 0 to the key's %d", what, bits, keyBits)
	}
	return nil
}

// shareOf returns ⌊n·share⌋ exactly, for the decimal that share stands for: 0.7 of 1000 is 700,
// although the nearest float64 is below 0.7.
func shareOf(n int, share float64) int {
	r, _ := new(big.Rat).SetString(strconv.FormatFloat(share, 'e', -1, 64))
	product := new(big.Int).Mul(r.Num(), big.NewInt(int64(n)))
	return int(product.Div(product, r.Denom()).Int64())
}
