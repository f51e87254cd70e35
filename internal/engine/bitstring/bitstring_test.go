package bitstring

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"testing"

	"github.com/privamp/privamp/internal/engine/kernel"
)

func random(rng *rand.Rand, n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(rng.Uint32())
	}
	return b
}

func TestSources(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for round := range 3000 {
		length, words := rng.IntN(1+1<<rng.IntN(12)), rng.IntN(40)
		if round%500 == 0 {
			length, words = 150*Piece+rng.IntN(64), 2*Piece+7
		}
		data := random(rng, Bytes(length))
		bit := func(i int) uint64 {
			if i < 0 || i >= length {
				return 0
			}
			return uint64(data[i/8] >> (7 - i%8) & 1)
		}
		packed := &Packed{Tier: kernel.Default(), Len: length, Data: data}
		start, size, period := rng.IntN(400)-200, rng.IntN(1000), length+1+rng.IntN(2)
		for name, c := range map[string]struct {
			source Source
			bit    func(i int) uint64
		}{
			"bytes":    {packed, bit},
			"file":     {&Packed{Len: length, File: bytes.NewReader(data)}, bit},
			"reversed": {&Reversed{Of: packed, End: size}, func(i int) uint64 { return bit(size - 1 - i) }},
			"cycle": {&Cycle{packed, start, period}, func(i int) uint64 {
				return bit((start + i + 400*period) % period)
			}},
			"window": {&Window{packed, start, size}, func(i int) uint64 {
				if i < 0 || i >= size {
					return 0
				}
				return bit(start + i)
			}},
		} {
			offset, got := rng.IntN(min(length, 2000)+400)-200, make([]uint64, words)
			for i := range got {
				got[i] = rng.Uint64()
			}
			if err := c.source.Read(got, offset); err != nil {
				t.Fatal(err)
			}
			for i := range 64 * words {
				if got[i/64]>>(i%64)&1 != c.bit(offset+i) {
					t.Fatalf("round %d, %s of %d bits at %d: bit %d is wrong", round, name, length, offset, i)
				}
			}
		}
	}
}

func TestShortFile(t *testing.T) {
	p := Packed{Len: 100, File: bytes.NewReader(make([]byte, 12))}
	if err := p.Read(make([]uint64, 2), 0); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v", err)
	}
}

func TestSinks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, length := range []int{1, 63, 64, 1001, 64*Piece + 3} {
		a, b := random(rng, Bytes(length)), random(rng, Bytes(length))
		want := make([]byte, len(a))
		for i := range length {
			want[i/8] |= (a[i/8] ^ b[i/8]) & (0x80 >> (i % 8))
		}
		var file bytes.Buffer
		data := random(rng, len(a))
		for _, packer := range []*Packer{{Len: length, Data: data}, {Len: length, File: &file}} {
			words := make([]uint64, Words(length))
			if err := (&Packed{Len: 8 * len(a), Data: a}).Read(words, 0); err != nil {
				t.Fatal(err)
			}
			sink := &Adder{Addend: &Packed{Len: length, Data: b}, To: packer, Scratch: make([]uint64, Piece)}
			if err := WriteAll(sink, words, 0); err != nil {
				t.Fatal(err)
			}
		}
		if !bytes.Equal(data, want) || !bytes.Equal(file.Bytes(), want) {
			t.Errorf("the sum of %d bits is wrong", length)
		}
	}
}

type shortWriter struct{}

func (shortWriter) Write(b []byte) (int, error) { return len(b) - 1, nil }

func TestPackerRefusesMisplacedPieces(t *testing.T) {
	const length = 200 // four words
	type piece struct{ words, offset int }
	for name, pieces := range map[string][]piece{
		"a gap":          {{1, 0}, {2, 128}},
		"an overlap":     {{3, 0}, {2, 128}},
		"a late start":   {{3, 64}},
		"a long piece":   {{5, 0}},
		"a long total":   {{4, 0}, {1, 256}},
		"a short total":  {{1, 0}, {2, 64}},
		"no piece":       {},
		"the same twice": {{4, 0}, {4, 0}},
	} {
		for _, p := range []*Packer{{Len: length, Data: make([]byte, 25)}, {Len: length, File: io.Discard}} {
			var err error
			for _, piece := range pieces {
				err = errors.Join(err, p.Write(make([]uint64, piece.words), piece.offset))
			}
			err = errors.Join(err, p.Finish())
			if !errors.Is(err, ErrMisplaced) {
				t.Errorf("%s: got %v", name, err)
			}
			if err := errors.Join(p.Write(make([]uint64, 4), 0), p.Finish()); err != nil {
				t.Errorf("after %s, the next string: %v", name, err)
			}
		}
	}
	p := &Packer{Len: length, File: shortWriter{}}
	if err := p.Write(make([]uint64, 4), 0); err != io.ErrShortWrite {
		t.Errorf("a short write: got %v", err)
	}
}

func TestAppend(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		at, from, n := rng.IntN(20), rng.IntN(20), 1+rng.IntN(200)
		dst, src := random(rng, Bytes(at+n)), random(rng, Bytes(from+n))
		want := make([]byte, len(dst))
		for i := range at + n {
			s, j := dst, i
			if i >= at {
				s, j = src, from+i-at
			}
			want[i/8] |= s[j/8] >> (7 - j%8) & 1 << (7 - i%8)
		}
		Append(dst, at, src, from, n)
		if !bytes.Equal(dst, want) {
			t.Fatalf("%d bits from %d to %d", n, from, at)
		}
	}
}

func bitAt(s []byte, i int) byte { return s[i/8] >> (7 - i%8) & 1 }

func TestSplit(t *testing.T) {
	for _, tier := range kernel.Available() {
		rng := rand.New(rand.NewPCG(1, 2))
		for range 2000 {
			from, n, count := rng.IntN(20), 1+rng.IntN(2<<rng.IntN(10)), rng.IntN(10)
			stride := Bytes(n) + rng.IntN(3)
			dst, src := random(rng, count*stride), random(rng, Bytes(from+count*n))
			want := bytes.Clone(dst)
			for k := range count {
				part := want[k*stride:][:Bytes(n)]
				clear(part)
				for i := range n {
					part[i/8] |= bitAt(src, from+k*n+i) << (7 - i%8)
				}
			}
			Split(tier, dst, stride, src, from, n, count)
			if !bytes.Equal(dst, want) {
				t.Fatalf("%v: %d strings of %d bits from %d, %d bytes apart", tier, count, n, from, stride)
			}
		}
	}
}

func TestJoin(t *testing.T) {
	for _, tier := range kernel.Available() {
		rng := rand.New(rand.NewPCG(1, 2))
		for range 2000 {
			at, n, count := rng.IntN(20), 1+rng.IntN(2<<rng.IntN(10)), rng.IntN(10)
			dst, src := random(rng, Bytes(at+count*n)+1), random(rng, count*Bytes(n))
			before := bytes.Clone(dst)
			Join(tier, dst, at, src, n, count)
			for i := range at + count*n {
				want := bitAt(before, i)
				if i >= at {
					want = bitAt(src[(i-at)/n*Bytes(n):], (i-at)%n)
				}
				if bitAt(dst, i) != want {
					t.Fatalf("%v: %d strings of %d bits after %d: bit %d is wrong", tier, count, n, at, i)
				}
			}
		}
	}
}
