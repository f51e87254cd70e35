package keyfile

import "github.com/privamp/privamp/internal/sniff"

// A key that is written in groups has regular ones: all have a prefix or none does, and all but the last
// have the same length. Anything else may be a list of numbers, whose leading zeros are lost.

// longToken is the length from which a run of digits cannot be a number, a date or an offset.
const longToken = 16

// A groupState is what a scanner remembers of the tokens so far.
type groupState struct {
	firstLength   int64 // in digits, or zero before the first token
	previousLine  int   // the line of the previous token
	prefixed      bool  // some token had a prefix
	hasNumbers    bool  // among samples, some had more than one character
	errUnlessLast error // the previous token was short, as only the last may be
}

// checkPrefix records whether the next token has a prefix, and checks that against the earlier ones.
func (s *scanner) checkPrefix(prefixed bool) error {
	g := &s.groups
	if g.firstLength > 0 && prefixed != g.prefixed {
		// One long number that is wrapped has a prefix on its first line only.
		continuesNumber := !prefixed && g.firstLength >= longToken
		if !continuesNumber {
			return s.errorHere("only some of its numbers have a prefix")
		}
	}
	g.prefixed = g.prefixed || prefixed
	return nil
}

// checkLength records the length of the token that has just ended, and checks it against the first.
func (s *scanner) checkLength(length int64) error {
	g := &s.groups
	if g.firstLength == 0 {
		g.firstLength = length
	}
	startsLine := s.line != g.previousLine
	g.previousLine = s.line

	wholeBytes := length*int64(s.digitBits)%8 == 0
	listOfNumbers := g.prefixed && g.firstLength < longToken
	if listOfNumbers && !wholeBytes && length <= g.firstLength {
		err := s.errorHere("the number before it is not whole bytes, so its leading zeros may be lost")
		if s.alphabet == hexText {
			return sniff.AdviseWidth(err)
		}
		return err
	}
	if !s.strict || length == g.firstLength {
		return nil
	}

	// Long lines may differ in length, unless a line of hex ends inside a byte.
	longLine := startsLine && min(length, g.firstLength) >= longToken
	if longLine && (wholeBytes || s.alphabet != hexText) {
		return nil
	}
	err := s.errorHere("its groups differ in length, as numbers, columns or a title would")
	if length > g.firstLength {
		return err
	}
	g.errUnlessLast = err
	return nil
}
