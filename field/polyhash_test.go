package field_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/field"
	"github.com/privamp/privamp/internal/engine/kernel"
)

func TestPolyHashIsHornersRule(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	rng := rand.New(source)
	for range 200 {
		point := field.GF128{Lo: rng.Uint64(), Hi: rng.Uint64()}
		data := make([]byte, rng.IntN(1<<rng.IntN(13)))
		source.Read(data)
		var want field.GF128
		for chunk := range slices.Chunk(data, 16) {
			var block [16]byte
			copy(block[:], chunk)
			want = want.Add(field.GF128FromBytes(block)).Mul(point)
		}

		for _, tier := range kernel.Available() {
			h, err := field.NewPolyHashIn(tier.String(), point)
			if err != nil {
				t.Fatal(err)
			}
			for piece := range slices.Chunk(data, 1+rng.IntN(1<<rng.IntN(12))) {
				h.Write(piece)
				h.Sum() // which must change nothing
			}
			if h.Sum() != want {
				t.Fatalf("%d bytes in %v: the sum is wrong", len(data), tier)
			}
			h.WriteLength(7)
			if h.Sum() != want.Add(field.GF128{Lo: 7}).Mul(point) {
				t.Fatalf("%d bytes in %v: the length is added wrongly", len(data), tier)
			}
		}
	}
	if _, err := field.NewPolyHashIn("fast", field.GF128{}); err == nil {
		t.Error("an unknown tier is accepted")
	}
}
