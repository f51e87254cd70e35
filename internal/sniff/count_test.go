package sniff

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestIsUTF8AgreesWithItsDefinition(t *testing.T) {
	byBytes := func(sample []byte) bool {
		owed := 0
		for _, c := range sample {
			if continuation := c&0xc0 == 0x80; continuation != (owed > 0) || c >= 0xf5 {
				return false
			}
			switch {
			case c >= 0xf0:
				owed = 3
			case c >= 0xe0:
				owed = 2
			case c >= 0xc0:
				owed = 1
			case owed > 0:
				owed--
			}
		}
		return true
	}
	// Every byte, at every place in a word, in text that is cut off anywhere.
	const text = "a\u00e9\u20ac\U0001f511b\U0010ffff\u20acc"
	for shift := range 8 {
		valid := []byte("1234567"[:shift] + text)
		for i := range valid {
			sample := slices.Clone(valid)
			for c := range 256 {
				sample[i] = byte(c)
				for n := i; n <= len(sample); n++ {
					if got := isUTF8(sample[:n]); got != byBytes(sample[:n]) {
						t.Fatalf("isUTF8(%x) = %v", sample[:n], got)
					}
				}
			}
		}
	}
}

func TestSurveyAgreesWithBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	sample := make([]byte, 100_003)
	for i := range sample {
		sample[i] = "\x00\x00\x00\x00\x00\x00\x01\x3c\x3f\x80\xf0"[rng.IntN(11)]
	}
	for _, number := range ArrayTypes() {
		var want [3]int
		for b := sample; len(b) >= number.Width; b = b[number.Width:] {
			value, ok := number.Bit(b[:number.Width])
			want = [3]int{want[0] + 1, want[1] + int(ok), want[2] + int(value)}
		}
		if numbers, bits, ones := number.Survey(sample); [3]int{numbers, bits, ones} != want {
			t.Errorf("%+v: %d numbers, %d bits and %d ones; want %v", number, numbers, bits, ones, want)
		}
	}
}

func TestCountPrintableAgreesWithIsPrintable(t *testing.T) {
	for c := range 256 {
		if got := narrow.countPrintable([]byte{byte(c)}); got != int(isPrintable(byte(c))) {
			t.Errorf("%#x counts %d times", c, got)
		}
	}
}
