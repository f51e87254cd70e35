// Package reference evaluates each hash family from its definition, one bit at a time, for tests.
// It shares no code with the library, and is neither fast nor constant-time.
package reference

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
	}
	panic("reference: no family " + family)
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
