package keyfile

import (
	"math"
	"slices"

	"github.com/privamp/privamp/amplify/internal/scan"

	"github.com/privamp/privamp/internal/diag"
)

// sample decodes a token that is a number. isWholeToken is false if there is more than word.
func (s *scanner) sample(out *bitWriter, word []byte, isWholeToken bool) error {
	if s.unit != "" && s.line == s.groups.previousLine {
		return s.errorHere("it holds more than one number")
	}
	s.groups.previousLine = s.line
	if !isWholeToken {
		return s.errorHere("it is not " + s.sampler.rangeText())
	}

	n := scan.ParseNumeral(word)
	level, ok := s.sampler.levelOfNumeral(n)
	if ok == 0 && lacksHexPrefix(n, word) {
		return diag.Advise(s.errorHere("it is not a decimal number"), "If the numbers are hex, write 0x before each.")
	}
	if ok == 0 {
		return s.sampler.advise(s.errorHere("it is not "+s.sampler.rangeText()), n.Real())
	}
	if len(word) > 1 { // one digit is the same in both bases, and C prints 0 without a prefix
		if err := s.checkRadix(n.IsHex); err != nil {
			return err
		}
	}
	s.advance(len(word))
	return s.sampler.add(out, level)
}

// lacksHexPrefix reports whether a word is no number, but would be one after 0x.
func lacksHexPrefix(n scan.Numeral, word []byte) bool {
	prefixed := slices.Concat([]byte("0x"), word)
	defer clear(prefixed)
	_, isHex := scan.ParseNumeral(prefixed).Whole()
	return isHex == 1 && math.IsNaN(n.Real())
}

// isBracketedSample reports whether the '(' that comes next holds one signed sample, as in a spreadsheet's accounts.
func (s *scanner) isBracketedSample() bool {
	if s.sampler == nil || !s.sampler.signed {
		return false
	}
	inside := s.in.Peek(scan.HeadBytes)[1:]
	n := s.tokenLength(inside)
	return 0 < n && n < len(inside) && inside[n] == ')'
}

// checkRadix refuses hex numbers among decimal ones: they may be addresses, or the others may have lost a prefix.
func (s *scanner) checkRadix(isHex bool) error {
	g := &s.groups
	if g.hasNumbers && g.prefixed != isHex {
		return s.errorHere("only some of its numbers have a prefix")
	}
	g.hasNumbers, g.prefixed = true, isHex
	return nil
}

// levelOfNumeral returns the level of a number in text, and 1 if it is a sample.
func (s *sampling) levelOfNumeral(n scan.Numeral) (level uint64, ok uint) {
	if s.isMeasured() {
		return s.levelOfMeasured(n.Real())
	}
	magnitude, isWhole := n.Whole()
	level, ok = s.levelOfWhole(n.Negative, magnitude)
	if n.IsHex { // which without a minus is two's complement, as in a dump of memory
		level = scan.ChooseBits(n.Negative, level, magnitude^s.offset())
		ok = uint(scan.ChooseBits(n.Negative, uint64(ok), uint64(s.holds(magnitude))))
	}
	return level, ok & isWhole
}
