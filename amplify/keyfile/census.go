package keyfile

import (
	"bytes"
	"math"

	"github.com/privamp/privamp/internal/sniff"
)

// A census counts the kinds of character in a text, from which its alphabet is judged.
type census struct {
	bits, digits, hexLetters, upper, lower int64
	standard, url                          int64 // the last two digits of each base64 alphabet
	radixMarks                             int64 // the x of each 0x
}

func (n *census) add(text []byte) {
	var afterZero uint
	for _, c := range text {
		n.radixMarks += int64(afterZero & sniff.Is(c|0x20, 'x'))
		afterZero = sniff.IsZeroDigit(c)
		n.bits += int64(sniff.Between(c, '0', '1'))
		n.digits += int64(sniff.IsDigit(c))
		n.hexLetters += int64(sniff.IsHexLetter(c))
		n.upper += int64(sniff.IsUpper(c))
		n.lower += int64(sniff.IsLower(c))
		n.standard += int64(sniff.Is(c, '+') | sniff.Is(c, '/'))
		n.url += int64(sniff.Is(c, '-') | sniff.Is(c, '_'))
	}
}

func (n *census) alphanumeric() int64 { return n.digits + n.upper + n.lower }
func (n *census) base64Digits() int64 { return n.alphanumeric() + n.standard + n.url }
func (n *census) nearlyAllHex() bool  { return sniff.NearlyAll(n.digits+n.hexLetters, n.alphanumeric()) }

// fits reports whether text is meant to be in an alphabet, though it may have typos.
func (a *alphabet) fits(l *layout) bool {
	n := &l.census
	switch a {
	case bitsText:
		plainBits := sniff.NearlyAll(n.bits, n.alphanumeric()) && !sniff.HasPrefix(l.first, "0x")
		return plainBits || spelledOut(l.first)
	case decimalText:
		digits := n.digits + n.hexLetters + n.radixMarks
		return sniff.NearlyAll(digits, n.alphanumeric()) || spelledOut(l.first)
	case hexText:
		return n.nearlyAllHex() || l.hasHexPrefix()
	}
	return whyNotBase64(n) == nil && !looksLikeWords(l.first)
}

func looksLikeWords(text []byte) bool { return !mixedCase(text) && bytes.Contains(text, []byte(" ")) }

// whyNotHex returns nil if text has both the decimal digits and the letters of hex.
func whyNotHex(n *census) error {
	switch {
	case sniff.NearlyAll(n.digits, n.alphanumeric()) && (n.hexLetters == 0 || n.digits > 100):
		return sniff.AdviseWidth(
			refuse("it has only decimal digits, or nearly: as hex, 3.3 bits a character would count as 4"))
	case n.digits == 0:
		return refuse("it has only the letters A to F: as hex, 2.6 bits a character would count as 4")
	}
	return nil
}

// whyNotBase64 returns nil if each kind of character has about its expected share. Otherwise the text is
// in a smaller alphabet, or is words.
func whyNotBase64(n *census) error {
	total := n.base64Digits()
	mixesAlphabets := n.standard > 0 && n.url > 0
	switch {
	case total == 0:
		return errUnknown
	case n.upper == total:
		return refuse("it has only capital letters: as base64, 4.7 bits a character would count as 6")
	case n.lower == total:
		return refuse("it has only lowercase letters, and is text in no known key form: " +
			"as base64, 4.7 bits a character would count as 6")
	case n.lower == 0 && n.digits > 0:
		return refuse("it has only capital letters and digits, like base32: " +
			"as base64, 5 bits a character would count as 6")
	case n.lower == 0, n.upper == 0, mixesAlphabets, n.base64G() > maxBase64G:
		return errUnknown
	}
	return nil
}

// maxBase64G is the limit of the G-test. True base64 exceeds it about once in a million times.
const maxBase64G = 31

// base64G returns the G statistic, 2·Σ seen·ln(seen/expected), against uniform base64.
func (n *census) base64G() (g float64) {
	kinds := []struct{ seen, outOf64 int64 }{{n.upper, 26}, {n.lower, 26}, {n.digits, 10}, {n.standard + n.url, 2}}
	for _, kind := range kinds {
		if kind.seen > 0 {
			seen := float64(kind.seen)
			expected := float64(kind.outOf64*n.base64Digits()) / 64
			g += 2 * seen * math.Log(seen/expected)
		}
	}
	return g
}
