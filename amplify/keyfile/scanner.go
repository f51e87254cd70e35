package keyfile

import (
	"cmp"

	"github.com/privamp/privamp/internal/sniff"

	"github.com/privamp/privamp/amplify/internal/scan"
)

// maxGap bounds the text between two digits, so that endless input without a key is refused.
const maxGap = 1 << 20

// A scanner decodes text in one alphabet. It skips separators and comments, and decodes the tokens
// between them.
type scanner struct {
	cursor
	*alphabet
	// strict is set if the form was detected. Tokens must then be regular, since a list of numbers or
	// the offsets of a dump would otherwise pass for digits.
	strict bool

	sampler *sampler // for decimalText
	parts   *parts
	groups  groupState
	base64  base64State
}

func (s *scanner) errorHere(problem string) error {
	return refuse("it is %s, but has an error at %s: %s", s.description, s.place(), problem)
}

// decode is the [decoder] of text.
func (s *scanner) decode(out *bitWriter) error {
	gap := 0 // separators, characters of comments and empty tokens since the last digit
	inComment := false
	for out.err == nil {
		next := s.in.Peek(1)
		if len(next) == 0 {
			return s.finish(out)
		}
		c := next[0]
		switch {
		case gap > maxGap:
			return s.errorHere("no key follows in a million characters")
		case c == '\n':
			s.nextLine()
			inComment = false
			out.start.rowBits = cmp.Or(out.start.rowBits, out.total)
		case c == '#' && !inComment && scan.SpreadsheetError.Match(s.in.Peek(8)):
			return s.errorHere("a spreadsheet error appears in place of a number")
		case c == '"' && s.column == 1 && sniff.HasPrefix(s.in.Peek(3), emptyCell):
			return s.errorHere("a cell is empty")
		case c == '(' && !inComment && s.isBracketedSample():
			return s.errorHere("a number in brackets may be negative; write it with a minus")
		case c == '#' && !inComment:
			s.parts.addTitle(s.peekLine(), s.line)
			inComment = true
		case inComment || s.separators.Has(c) == 1:
			s.advance(1)
		default:
			bitsBefore := out.total
			if err := s.token(out); err != nil {
				return err
			}
			if out.total > bitsBefore {
				s.parts.addData()
				gap = 0
				continue
			}
		}
		gap++
	}
	return nil
}

// token decodes the next token.
func (s *scanner) token(out *bitWriter) error {
	head, n := s.peekToken(s.alphabet)
	word := head[:n]
	if n < len(head) && isWrapper(word, head[n]) {
		s.advance(n + int(sniff.Is(head[n], '(')))
		return nil
	}
	if s.alphabet == decimalText {
		return s.sample(out, word, n < scan.HeadBytes)
	}
	if s.groups.errUnlessLast != nil {
		return s.groups.errUnlessLast
	}
	if s.alphabet == bitsText && n > 1 {
		if value, ok := spelledBit(word); ok {
			out.put(value, 1)
			s.advance(n)
			return s.checkLength(1)
		}
	}

	prefix := s.prefixLength(word)
	if err := s.checkPrefix(prefix > 0); err != nil {
		return err
	}
	s.advance(prefix)

	length, err := s.digits(out)
	if err != nil {
		return err
	}
	if s.alphabet == base64Text {
		s.base64.endToken()
	}
	return s.checkLength(length)
}

// digits decodes up to the next separator, which may be many buffers away, and returns how far that was.
func (s *scanner) digits(out *bitWriter) (length int64, err error) {
	for text := s.in.Rest(); len(text) > 0 && out.err == nil; text = s.in.Rest() {
		n := s.tokenLength(text)
		valid := s.putDigits(out, text[:n])
		s.advance(valid)
		if valid < n {
			return 0, s.errorHere("invalid character")
		}
		length += int64(n)
		if n < len(text) {
			break
		}
	}
	return length, nil
}

// putDigits decodes text up to its first invalid character, and returns how many were valid.
func (s *scanner) putDigits(out *bitWriter, text []byte) int {
	for i, c := range text {
		if s.alphabet == base64Text {
			if !s.base64.put(out, c) {
				return i
			}
			continue
		}
		value, ok := s.digit(c)
		if ok == 0 {
			return i
		}
		out.put(value, s.digitBits)
	}
	return len(text)
}

// finish checks that the text ended where a key can.
func (s *scanner) finish(out *bitWriter) error {
	if s.alphabet == base64Text {
		return s.base64.finish(out, s.strict)
	}
	needsWholeBytes := s.alphabet == hexText || s.alphabet == bitsText && s.groups.prefixed
	if needsWholeBytes && out.total%8 != 0 {
		return refuse("it is %s, but its digits do not make whole bytes: "+
			"a digit or a leading zero is missing", s.description)
	}
	return nil
}
