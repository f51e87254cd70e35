package extractor_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log"
	"math"
	"math/bits"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/extractor"
	"github.com/privamp/privamp/internal/reference"
)

func bit(b []byte, i int) byte { return b[i/8] >> (7 - i%8) & 1 }

func TestDodisIsTheDefinition(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	rng := rand.New(source)
	for range 30 {
		n, _ := amplify.Circulant.SeedBits(int(math.Exp2(12*rng.Float64())), 1)
		m, key, seed := 1+rng.IntN(n-1), make([]byte, (n+7)/8), make([]byte, (n+7)/8)
		source.Read(key)
		source.Read(seed)
		want := reference.Pack(m, reference.Circulant(n, n, key, seed))
		for _, kernel := range amplify.Kernels() {
			var out bytes.Buffer
			err := extractor.Dodis{}.HashTo(t.Context(), &out, bytes.NewReader(key), bytes.NewReader(seed), n, m,
				amplify.WithKernel(kernel))
			if err != nil || !bytes.Equal(out.Bytes(), want) {
				t.Errorf("%d to %d bits in %s: %v", n, m, kernel, err)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		f     extractor.Function
		n, m  int
		words string
	}{
		{extractor.Dodis{}, 7, 3, "the next is 11"},
		{extractor.Dodis{}, 2, 1, "the next is 3"},
		{extractor.Dodis{}, 11, 11, "shorter than the key"},
		{extractor.Trevisan{}, 100, 8, "from 3 to 2048"},
		{extractor.Trevisan{FieldBits: 2}, 100, 8, "from 3 to 2048"},
		{extractor.Trevisan{FieldBits: 8, Design: "best"}, 100, 8, "no design"},
		{extractor.Trevisan{FieldBits: 8}, 100, 101, "the output has 101"},
		{extractor.Trevisan{FieldBits: 200}, 1 << 29, 1 << 29, "hours"},
		{extractor.Trevisan{FieldBits: 200}, 1 << 20, 1 << 20, "not enough memory"},
	} {
		none := strings.NewReader("")
		err := c.f.HashTo(t.Context(), io.Discard, none, none, c.n, c.m, amplify.WithMaxMemory(1<<20))
		if !errors.Is(err, amplify.ErrInvalid) || !strings.Contains(err.Error(), c.words) {
			t.Errorf("%+v: %v", c, err)
		}
	}
	short := strings.NewReader("short")
	if err := (extractor.Trevisan{FieldBits: 8}).HashTo(t.Context(), io.Discard, short, short, 40, 8); err == nil {
		t.Error("a short seed passes")
	}
}

func TestDebiaserIsTheDefinition(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	rng := rand.New(source)
	for range 60 {
		n := int(math.Exp2(21 * rng.Float64()))
		key := make([]byte, n/8+1)
		source.Read(key)
		var kept []byte
		for i := 0; i+1 < n; i += 2 {
			if bit(key, i) != bit(key, i+1) {
				kept = append(kept, bit(key, i))
			}
		}

		var out bytes.Buffer
		d := extractor.NewDebiaser(&out)
		for rest := key[:n/8]; len(rest) > 0; {
			written, _ := d.Write(rest[:1+rng.IntN(len(rest))])
			rest = rest[written:]
		}
		d.WriteBits(key[n/8], n%8)
		in, got := d.Bits()
		want := reference.Pack(len(kept), func(i int) byte { return kept[i] })
		if in != int64(n) || got != int64(len(kept)) || !bytes.Equal(append(out.Bytes(), d.Rest())[:len(want)], want) {
			t.Errorf("%d bits give %d, or the wrong ones", in, got)
		}
	}
}

// Independent bits of one bias make all inputs of one weight equally likely.
func TestDebiaserIsExactlyFair(t *testing.T) {
	type class struct{ weight, length int }
	counts := map[class]map[byte]int{}
	for x := range 1 << 14 {
		d := extractor.NewDebiaser(io.Discard)
		d.Write([]byte{byte(x >> 8), byte(x)})
		_, length := d.Bits()
		c := class{bits.OnesCount(uint(x)), int(length)}
		if counts[c] == nil {
			counts[c] = map[byte]int{}
		}
		counts[c][d.Rest()]++
	}
	for c, outputs := range counts {
		for _, count := range outputs {
			if len(outputs) != 1<<c.length || count != outputs[0] {
				t.Fatalf("%+v gives %v", c, outputs)
			}
		}
	}
}

func ExampleTrevisan() {
	trevisan := extractor.Trevisan{FieldBits: 16}
	seedBits, err := trevisan.SeedBits(800, 16)
	if err != nil {
		log.Fatal(err)
	}
	key, seed := strings.NewReader(strings.Repeat("k", 100)), strings.NewReader(strings.Repeat("seed", seedBits))
	var out bytes.Buffer
	err = trevisan.HashTo(context.Background(), &out, key, seed, 800, 16)
	fmt.Println(seedBits, out.Len(), err)
	// Output: 2738 2 <nil>
}

func ExampleDebiaser() {
	var out bytes.Buffer
	d := extractor.NewDebiaser(&out)
	d.Write([]byte{0b10_00_10_01, 0b01_11_10_10, 0b10_01_00_00})
	fmt.Printf("%08b\n", out.Bytes())
	// Output: [11001110]
}
