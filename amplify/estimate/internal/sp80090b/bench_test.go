package sp80090b

import (
	"math/rand/v2"
	"testing"
)

// BenchmarkEstimators times each estimator on 10^6 random bytes, and on their bits.
func BenchmarkEstimators(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	for name, values := range map[string][]byte{
		"bytes": uniform(random, 1_000_000, 256),
		"bits":  uniform(random, 8_000_000, 2),
	} {
		s := NewSequence(values)
		for _, e := range Estimators {
			if e.BinaryOnly && !s.IsBinary() {
				continue
			}
			b.Run(name+"/"+e.Names[0], func(b *testing.B) {
				for b.Loop() {
					e.Run(s, b.Context())
				}
			})
		}
	}
}

func uniform(random *rand.Rand, n, alphabet int) []byte {
	values := make([]byte, n)
	for i := range values {
		values[i] = byte(random.IntN(alphabet))
	}
	return values
}
