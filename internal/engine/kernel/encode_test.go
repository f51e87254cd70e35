package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestEncodeAndDecode(t *testing.T) {
	eachTier(t, func(t *testing.T, tier Tier, rng *rand.Rand) {
		for _, shape := range [][3]int{{1, 64, 16}, {1, 16, 8}, {3, 80, 8}, {MaxColumnWords, 64 * MaxColumnWords, 8}} {
			wordCount, rowCount, run := shape[0], shape[1], shape[2]
			wordStride, rowStride := 64*run+3, run+5
			words, rows := randomWords(t, rng, wordCount*wordStride-3), randomWords(t, rng, rowCount*rowStride-5)
			scratch := randomWords(t, rng, CodeScratch)
			matrix := make([][]uint64, 64*wordCount)
			for i := range matrix {
				matrix[i] = randomWords(t, rng, wordCount)
			}

			want := slices.Clone(rows)
			for column := range 64 * run {
				for i := range rowCount {
					var sum uint64
					for k := range wordCount {
						sum ^= matrix[i][k] & words[k*wordStride+column]
					}
					flip(want[i*rowStride:], column, bit(want[i*rowStride:], column)^parity(sum))
				}
			}
			tier.Decode(words, wordStride, rows, rowStride, run, NewDecoder(matrix[:rowCount]), scratch)
			same(t, rows, want, "Decode", shape)

			want = slices.Clone(words)
			for column := range 64 * run {
				bits := make([]uint64, wordCount)
				for j := range rowCount {
					flip(bits, j, bit(rows[j*rowStride:], column))
				}
				for i, row := range matrix {
					var sum uint64
					for k := range row {
						sum ^= row[k] & bits[k]
					}
					word := want[i/64*wordStride+column:]
					flip(word, i%64, bit(word, i%64)^parity(sum))
				}
			}
			tier.Encode(words, wordStride, rows, rowStride, run, NewEncoder(matrix, rowCount), scratch)
			same(t, words, want, "Encode", shape)
		}
	})
}
