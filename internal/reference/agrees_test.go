package reference

import (
	"math/rand/v2"
	"testing"
)

func TestAgreesIsHash(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	rng := rand.New(source)
	for _, family := range []string{"toeplitz", "modified-toeplitz", "circulant", "field", "matrix"} {
		for range 200 {
			n := 1 + rng.IntN(1<<rng.IntN(9))
			m := 1 + rng.IntN(n)
			x, s := make([]byte, n), make([]byte, 100+n*m)
			source.Read(x)
			source.Read(s)
			y := Hash(family, n, m, x, s)
			if !Agrees(family, n, m, x, s, y) {
				t.Fatalf("%s, %d to %d bits: the hash is refused", family, n, m)
			}
			if Agrees(family, n, m, x, s, append(y, 0)) {
				t.Fatalf("%s, %d to %d bits: a longer output passes", family, n, m)
			}
			y[rng.IntN(len(y))] ^= 1 << rng.IntN(8)
			if Agrees(family, n, m, x, s, y) {
				t.Fatalf("%s, %d to %d bits: a wrong bit passes", family, n, m)
			}
		}
	}
}
