package plausible

import (
	"bytes"
	"io"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestOverlap(t *testing.T) {
	x := make([]byte, 300_000)
	rand.NewChaCha8([32]byte{8}).Read(x)
	part := func(from, to int64) *io.SectionReader { return io.NewSectionReader(bytes.NewReader(x), from, to-from) }
	for _, start := range []int64{0, 1, 65530, 65536, 131_071, 200_000 - 16, 200_000 - 15, 200_000} {
		a, b := part(0, 200_000), part(start, 300_000)
		for _, pair := range [][2]*io.SectionReader{{a, b}, {b, a}} {
			if found, err := Overlap(pair[0], pair[1], 1<<20); found != (start <= 200_000-16) || err != nil {
				t.Errorf("from %d: %v, %v", start, found, err)
			}
		}
	}
}

func TestOverlapInEveryOrderOfReading(t *testing.T) {
	pool := make([]byte, 200_000)
	rand.NewChaCha8([32]byte{9}).Read(pool)
	section := func(b []byte) *io.SectionReader { return io.NewSectionReader(bytes.NewReader(b), 0, int64(len(b))) }
	const keyStart, keyBytes, seedBytes = 50_001, 80_000, 50_000
	for _, sampleBytes := range []int{1, 2, 4, 8} {
		for _, lowBitFirst := range []bool{false, true} {
			key := slices.Clone(pool[keyStart:][:keyBytes])
			for sample := range slices.Chunk(key, sampleBytes) {
				slices.Reverse(sample)
			}
			if lowBitFirst {
				for i, c := range key {
					key[i] = bits.Reverse8(c)
				}
			}
			for seedStart, want := range map[int]bool{0: false, 1000: true, 115_540: true, 130_001: false} {
				found, err := Overlap(section(pool[seedStart:][:seedBytes]), section(key), keyBytes)
				if found != want || err != nil {
					t.Errorf("%d bytes, low bit first %v, from %d: %v, %v", sampleBytes, lowBitFirst, seedStart, found, err)
				}
			}
		}
	}
}
