package scan

import (
	"bytes"
	"math"
	"math/bits"

	"github.com/privamp/privamp/internal/sniff"
)

func DecimalDigit(c byte) (value, ok uint) { return uint(c & 15), sniff.IsDigit(c) }

// A Numeral is a number as text, such as 2364, -0.0084, +2.364e+03 or 0x93c. The time to read one depends on the
// lengths of its parts, and not on their digits or on which sign they have.
type Numeral struct {
	Negative          uint
	IsHex             bool
	integer, fraction []byte
	HasExponent       bool
	exponent          int64
	ok                uint // 0 if the parts are not those of a number; their digits are checked as they are read
}

func ParseNumeral(word []byte) (n Numeral) {
	n.Negative, word = CutSign(word)
	if HasRadixPrefix(word) {
		n.IsHex, n.integer, n.ok = true, word[2:], 1
		return n
	}
	n.ok = 1
	for i, c := range word {
		if IsExponentMark(c) == 1 {
			n.parseExponent(word[i+1:])
			word = word[:i]
			break
		}
	}
	n.integer, n.fraction, _ = bytes.Cut(word, []byte("."))
	if len(n.integer)+len(n.fraction) == 0 {
		n.ok = 0
	}
	return n
}

func CutSign(word []byte) (negative uint, rest []byte) {
	if len(word) == 0 {
		return 0, word
	}
	negative = sniff.Is(word[0], '-')
	return negative, word[negative|sniff.Is(word[0], '+'):]
}

// HasRadixPrefix reports whether a word starts with 0x, and has more.
func HasRadixPrefix(word []byte) bool {
	return len(word) > 2 && sniff.IsZeroDigit(word[0])&sniff.Is(word[1]|0x20, 'x') == 1
}

func IsExponentMark(c byte) uint { return sniff.Is(c|0x20, 'e') }

// HeadBytes is enough to recognise a word, a number or a prefix.
const HeadBytes = 48

// exponentBits bounds the power of ten, which then still covers every float64.
const exponentBits = 9

func (n *Numeral) parseExponent(text []byte) {
	negative, digits := CutSign(text)
	size := accumulator{ok: 1 - sniff.IsZero(uint64(len(digits)))}
	for _, c := range digits {
		size.push(10, c, 1)
	}
	_, isSmall := bits.Sub64(size.value, 1<<exponentBits-HeadBytes, 0) // with room for the digits of a fraction
	n.ok &= size.ok & uint(isSmall)
	n.HasExponent = true
	n.exponent = int64(NegateIf(negative, size.value&(1<<exponentBits-1)))
}

// Whole returns the number's magnitude, and whether that is a whole number below 2^64.
func (n Numeral) Whole() (magnitude uint64, ok uint) {
	const maxDigits = 20
	base := uint64(10)
	if n.IsHex {
		base = 16
	}
	// The exponent moves the point. Digits before the point make the value, and those after it must be zeros.
	point := int64(len(n.integer)) + n.exponent
	sum, place := accumulator{ok: n.ok}, int64(0)
	take := func(c byte) {
		isBefore := IsBelow(place, point)
		sum.push(base, c, isBefore)
		sum.ok &= isBefore | sniff.IsZeroDigit(c)
		place++
	}
	for _, c := range n.integer {
		take(c)
	}
	for _, c := range n.fraction {
		take(c)
	}
	if n.HasExponent {
		for range maxDigits { // after which all but 0 have overflowed
			take('0')
		}
	}
	return sum.value, sum.ok
}

// powersOfTen holds 10^(2^k) and its inverse.
var powersOfTen = [exponentBits][2]float64{
	{1e1, 1e-1}, {1e2, 1e-2}, {1e4, 1e-4}, {1e8, 1e-8}, {1e16, 1e-16}, {1e32, 1e-32}, {1e64, 1e-64},
	{1e128, 1e-128}, {1e256, 1e-256},
}

// Real returns the number to within a few units in the last place, or NaN if it is none. Unlike
// strconv.ParseFloat, it looks nothing up by a digit. The conversions keep any processor from fusing two steps, so
// that both parties get the same value.
func (n Numeral) Real() float64 {
	x, ok := 0.0, n.ok
	if n.IsHex {
		var magnitude uint64
		magnitude, ok = n.Whole()
		x = toFloat(magnitude)
	} else {
		for _, digits := range [][]byte{n.integer, n.fraction} {
			for _, c := range digits {
				digit, isDigit := DecimalDigit(c)
				x = float64(10*x) + float64(int32(digit))
				ok &= isDigit
			}
		}
	}
	exponent := n.exponent - int64(len(n.fraction))
	isInverse := IsBelow(exponent, 0)
	size := NegateIf(isInverse, uint64(exponent))
	for k, powers := range powersOfTen {
		power := chooseFloat(isInverse, powers[1], powers[0])
		x = float64(x * chooseFloat(uint(size>>k&1), power, 1))
	}
	return chooseFloat(ok, withSign(n.Negative, x), math.NaN())
}

// An accumulator is a whole number that is being read. ok becomes 0 on an invalid digit or an overflow.
type accumulator struct {
	value uint64
	ok    uint
}

// push appends a digit if isWanted is 1.
func (a *accumulator) push(base uint64, c byte, isWanted uint) {
	digit, isDigit := sniff.HexDigit(c)
	high, low := bits.Mul64(a.value, base)
	sum, carry := bits.Add64(low, uint64(digit), 0)
	a.value = ChooseBits(isWanted, sum, a.value)
	a.ok &= isDigit & IsBelow(int64(digit), int64(base)) & (sniff.IsZero(high|carry) | (1 - isWanted))
}
