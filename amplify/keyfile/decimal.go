package keyfile

import (
	"bytes"
	"math/bits"
	"strconv"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

func decimalDigit(c byte) (value, ok uint) { return uint(c & 15), sniff.IsDigit(c) }

// sample decodes a token that is a decimal number. isWholeToken is false if there is more than word.
func (s *scanner) sample(out *bitWriter, word []byte, isWholeToken bool) error {
	if s.unit != "" && s.line == s.groups.previousLine {
		return s.errorHere("it holds more than one number")
	}
	s.groups.previousLine = s.line

	value, ok := wholeNumber(word)
	if !isWholeToken || ok&s.sampling.holds(value) == 0 {
		err := s.errorHere("it is not " + s.sampling.rangeText())
		if isWholeToken && ok == 1 {
			return diag.Advise(err, "Check %s.", diag.SampleWidth)
		}
		return err
	}
	s.sampling.put(out, value)
	s.advance(len(word))
	return nil
}

// wholeNumber reads 2364, 2364.0 or 2.364e+03. Its time depends on how the number is laid out, and so on
// the number of its digits, but not on their values.
func wholeNumber(word []byte) (value uint64, ok uint) {
	const maxDigits = 20
	word = bytes.TrimPrefix(word, []byte("+"))
	mantissa, shift := word, 0
	if i := bytes.IndexAny(word, "eE"); i >= 0 {
		exponent, err := strconv.ParseUint(string(bytes.TrimPrefix(word[i+1:], []byte("+"))), 10, 8)
		if err != nil || exponent > maxDigits {
			return 0, 0
		}
		mantissa, shift = word[:i], int(exponent)
	}
	integer, fraction, _ := bytes.Cut(mantissa, []byte("."))
	moved := min(shift, len(fraction))

	n := decimal{ok: 1 - sniff.IsZero(uint64(len(integer)))}
	n.appendDigits(integer)
	n.appendDigits(fraction[:moved])
	n.appendDigits(bytes.Repeat([]byte("0"), shift-moved))
	nonZeros := len(fraction[moved:]) - sniff.Count(fraction[moved:], sniff.IsZeroDigit)
	return n.value, n.ok & sniff.IsZero(uint64(nonZeros))
}

// A decimal is a number that is being read. ok becomes 0 on an invalid digit or an overflow.
type decimal struct {
	value uint64
	ok    uint
}

func (n *decimal) appendDigits(digits []byte) {
	for _, c := range digits {
		digit, isValid := decimalDigit(c)
		high, low := bits.Mul64(n.value, 10)
		sum, carry := bits.Add64(low, uint64(digit), 0)
		n.value = sum
		n.ok &= isValid & sniff.IsZero(high|carry)
	}
}
