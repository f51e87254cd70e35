// Package reference evaluates each hash family from its definition, one bit at a time, for tests.
// It shares no code with the library, and is neither fast nor constant-time.
package reference

import (
	"math/big"
	"slices"
)

// Bit returns bit i of a string, counting from the most significant bit of the first byte.
func Bit(s []byte, i int) byte { return s[i/8] >> (7 - i%8) & 1 }

// Pack returns the string of n bits whose bit i is bit(i).
func Pack(n int, bit func(i int) byte) []byte {
	s := make([]byte, (n+7)/8)
	for i := range n {
		s[i/8] |= bit(i) << (7 - i%8)
	}
	return s
}

// Hash returns the m-bit hash of the n-bit key x under the seed s.
func Hash(family string, n, m int, x, s []byte) []byte { return Pack(m, Output(family, n, m, x, s)) }

// Output returns the function that gives bit i of [Hash], for keys too long to compute every bit.
func Output(family string, n, m int, x, s []byte) func(i int) byte {
	row := func(columns int, entry func(j int) int) (sum byte) {
		for j := range columns {
			sum ^= Bit(s, entry(j)) & Bit(x, j)
		}
		return sum
	}
	toeplitz := func(i, columns int) byte {
		return row(columns, func(j int) int { return mod(i-j, columns+m-1) })
	}
	switch family {
	case "toeplitz":
		return func(i int) byte { return toeplitz(i, n) }
	case "modified-toeplitz":
		return func(i int) byte { return toeplitz(i, n-m) ^ Bit(x, n-m+i) }
	case "circulant":
		return Circulant(n, cyclePrime(n), x, s)
	case "matrix":
		return func(i int) byte { return row(n, func(j int) int { return i*n + j }) }
	case "affine":
		return func(i int) byte { return row(n, func(j int) int { return i*n + j }) ^ Bit(s, m*n+i) }
	case "field":
		// Modulo 1 + x + … + x^k, x^(k+1) is 1, and x^k is the sum of all the lower powers.
		k := cyclePrime(n) - 1
		coefficient := func(i int) (sum byte) {
			for j := range n {
				if power := mod(i-j, k+1); power < k {
					sum ^= Bit(s, power) & Bit(x, j)
				}
			}
			return sum
		}
		top := coefficient(k)
		return func(i int) byte { return coefficient(i) ^ top ^ Bit(s, k+i) }
	case "prime":
		q := n + 1
		for !slices.Contains(mersenneExponents, q) {
			q++
		}
		integer := func(s []byte, from, bits int) *big.Int {
			z := new(big.Int).SetBytes(Pack(bits, func(i int) byte { return Bit(s, from+i) }))
			return z.Rsh(z, uint(-bits&7))
		}
		y := integer(s, 0, q)
		y.Mul(y, integer(x, 0, n))
		y.Add(y, integer(s, q, q))
		y.Mod(y, mersenne(q))
		return func(i int) byte { return byte(y.Bit(m - 1 - i)) }
	}
	panic("reference: no family " + family)
}

// Circulant is [Output] for the circulant family with any p, also one that is not universal.
func Circulant(n, p int, x, s []byte) func(i int) byte {
	return func(i int) (sum byte) {
		for j := range n {
			sum ^= Bit(x, j) & Bit(s, mod(i+j, p))
		}
		return sum
	}
}

// cyclePrime returns the first odd p above n for which 2 has order p - 1, which makes p a prime.
func cyclePrime(n int) int {
	for p := max(3, (n+1)|1); ; p += 2 {
		if !big.NewInt(int64(p)).ProbablyPrime(0) { // only to save time
			continue
		}
		order := 1
		for power := 2; power != 1; power = mod(2*power, p) {
			order++
		}
		if order == p-1 {
			return p
		}
	}
}

func mersenne(q int) *big.Int {
	p := new(big.Int).Lsh(big.NewInt(1), uint(q))
	return p.Sub(p, big.NewInt(1))
}

// mersenneExponents lists, as far as tests need them, the q for which 2^q - 1 is a prime.
var mersenneExponents = []int{
	2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607, 1279, 2203, 2281, 3217, 4253, 4423, 9689,
	9941, 11213, 19937, 21701, 23209, 44497,
}

// mod reduces an a between -n and 2n.
func mod(a, n int) int {
	if a < 0 {
		return a + n
	}
	if a >= n {
		return a - n
	}
	return a
}
