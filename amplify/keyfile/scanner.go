package keyfile

import (
	"bytes"
)

// An alphabet is a way to write bits as digits.
type alphabet struct {
	format      Format
	description string
	digit       digitFunc
	width       uint // of a digit, in bits
	separators  charset
	prefixes    []string // of a token
}

const commonSeparators = " \t\n\v\f#,;\"'[](){}"

var (
	bitsText   = &alphabet{Bits, "bits as text", bitDigit, 1, newCharset(commonSeparators + "_|"), []string{"0b"}}
	hexText    = &alphabet{Hex, "hex", hexDigit, 4, newCharset(commonSeparators + `:-\`), []string{"0x", "0X", "x"}}
	base64Text = &alphabet{Base64, "base64", base64Digit, 6, newCharset(commonSeparators), nil}
)

const (
	// maxGap bounds the text between two digits, so that endless input without a key is refused.
	maxGap = 1 << 20
	// longToken is the length from which a run of digits cannot be a number, a date or an offset.
	longToken = 16
)

// A scanner decodes tokens, which are runs of digits between separators and comments.
type scanner struct {
	in *window
	*alphabet
	// strict is set if the form was detected. Tokens must then be regular, since a list of numbers or
	// the offsets of a dump would otherwise pass for digits.
	strict       bool
	line, column int

	first     int64 // the length of the first token, or zero before it
	irregular error // about the previous token, unless it was the last
	tokenLine int   // of the previous token
	prefixed  bool
	base64    base64State
}

func (s *scanner) errorHere(problem string) error {
	return refuse("it is %s but for line %d, column %d: %s", s.description, s.line, s.column, problem)
}

// pass skips n bytes of layout.
func (s *scanner) pass(n int) {
	text := s.in.peek(n)
	if last := bytes.LastIndexByte(text, '\n'); last >= 0 {
		s.line, s.column, text = s.line+bytes.Count(text, []byte("\n")), 1, text[last+1:]
	}
	s.column += len(text)
	s.in.skip(n)
}

// advance skips n bytes of one line.
func (s *scanner) advance(n int) {
	s.column += n
	s.in.skip(n)
}

func (s *scanner) decode(out *bitWriter) error {
	if s.alphabet == bitsText {
		out.lsbFirst = false // the bits have their own order
	}
	for gap, inComment := 0, false; out.err == nil; {
		next := s.in.peek(1)
		if len(next) == 0 {
			return s.finish(out)
		}
		switch c := next[0]; {
		case gap > maxGap:
			return s.errorHere("no key follows in a million characters")
		case c == '\n':
			s.in.skip(1)
			s.line, s.column, gap, inComment = s.line+1, 1, gap+1, false
		case c == '#' && !inComment && spreadsheetError.Match(s.in.peek(8)):
			return s.errorHere("a spreadsheet's error stands in the place of a number")
		case c == '"' && s.column == 1 && hasPrefix(s.in.peek(3), emptyCell):
			return s.errorHere("a cell is empty")
		case inComment || s.separators.has(c) == 1:
			gap, inComment = gap+1, inComment || c == '#'
			s.advance(1)
		default:
			before := out.total
			if err := s.token(out); err != nil {
				return err
			}
			if gap++; out.total > before {
				gap = 0
			}
		}
	}
	return nil
}

// tokenLength returns how many bytes come before the first separator.
func (a *alphabet) tokenLength(text []byte) int {
	for i, c := range text {
		if a.separators.has(c) == 1 {
			return i
		}
	}
	return len(text)
}

func (s *scanner) token(out *bitWriter) error {
	// The start of the token is enough to know a word or a prefix, and more may be slow to come.
	const enough = 48
	head := s.in.peek(min(enough, len(s.in.rest())))
	n := s.tokenLength(head)
	if n == len(head) {
		head = s.in.peek(enough)
		n = s.tokenLength(head)
	}
	if n < len(head) && isWrapper(head[:n], head[n]) {
		s.advance(n)
		return nil
	}
	if s.irregular != nil {
		return s.irregular
	}
	if s.alphabet == bitsText && n > 1 {
		if value, ok := spelledBit(head[:n]); ok {
			out.put(value, 1)
			s.advance(n)
			return s.measure(1)
		}
	}
	prefix := 0
	for _, p := range s.prefixes {
		if n > len(p) && hasPrefix(head, p) {
			prefix = len(p)
		}
	}
	if s.first > 0 && (prefix > 0) != s.prefixed && (prefix > 0 || s.first < longToken) {
		return s.errorHere("only some of its numbers have a prefix")
	}
	s.prefixed = s.prefixed || prefix > 0
	s.advance(prefix)

	var length int64
	for text := s.in.rest(); len(text) > 0 && out.err == nil; text = s.in.rest() {
		n := s.tokenLength(text)
		if bad := s.digits(out, text[:n]); bad >= 0 {
			s.advance(bad)
			return s.errorHere("that character does not belong there")
		}
		s.advance(n)
		if length += int64(n); n < len(text) {
			break
		}
	}
	return s.measure(length)
}

// digits decodes text, and returns the place of the first character that does not belong, or -1.
func (s *scanner) digits(out *bitWriter, text []byte) int {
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
		out.put(value, s.width)
	}
	return -1
}

// measure checks the length of the token that has just ended.
func (s *scanner) measure(length int64) error {
	if s.first == 0 {
		s.first = length
	}
	sharesLine := s.line == s.tokenLine
	s.tokenLine = s.line
	wholeBytes := length*int64(s.width)%8 == 0
	if s.alphabet == base64Text {
		s.base64.endToken()
	}
	switch uneven := length != s.first && (min(length, s.first) < longToken || sharesLine || s.alphabet == hexText && !wholeBytes); {
	case s.prefixed && !wholeBytes && length <= s.first && s.first < longToken:
		return s.errorHere("the number before it is not whole bytes, so its leading zeros may be lost")
	case uneven && s.strict && length > s.first:
		return s.errorHere("its groups differ in length, as numbers or a title would")
	case uneven && s.strict:
		s.irregular = s.errorHere("its groups differ in length, as numbers or a title would")
	}
	return nil
}

func (s *scanner) finish(out *bitWriter) error {
	switch {
	case s.alphabet == base64Text:
		return s.base64.finish(out, s.strict)
	case out.total%8 != 0 && (s.alphabet == hexText || s.prefixed):
		return refuse("it is %s, but its digits do not make whole bytes: one is lost, or a leading zero was dropped", s.description)
	}
	return nil
}
