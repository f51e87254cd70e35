package keyfile

import (
	"github.com/privamp/privamp/internal/sniff"

	"github.com/privamp/privamp/amplify/internal/scan"
)

// An alphabet is a way to write bits as digits. Text in it consists of tokens, which are runs of
// characters between separators.
type alphabet struct {
	format      Format
	description string
	digit       digitFunc
	digitBits   uint // 0 if only a whole token has a value
	separators  sniff.Charset
	prefixes    []string // that a token may start with
}

const commonSeparators = " \t\n\v\f#,;\"'[](){}"

var (
	bitsText = &alphabet{
		format:      Bits,
		description: "bits as text",
		digit:       bitDigit,
		digitBits:   1,
		separators:  sniff.NewCharset(commonSeparators + "_|"),
		prefixes:    []string{"0b"},
	}
	hexText = &alphabet{
		format:      Hex,
		description: "hex",
		digit:       sniff.HexDigit,
		digitBits:   4,
		separators:  sniff.NewCharset(commonSeparators + `:-\`),
		prefixes:    []string{"0x", "0X", "x"},
	}
	decimalText = &alphabet{
		format:      Decimal,
		description: "samples as text",
		digit:       scan.DecimalDigit,
		separators:  sniff.NewCharset(commonSeparators),
	}
	base64Text = &alphabet{
		format:      Base64,
		description: "base64",
		digit:       base64Digit,
		digitBits:   6,
		separators:  sniff.NewCharset(commonSeparators),
	}
)

// tokenLength returns how many bytes come before the first separator.
func (a *alphabet) tokenLength(text []byte) int {
	for i, c := range text {
		if a.separators.Has(c) == 1 {
			return i
		}
	}
	return len(text)
}

// prefixLength returns the length of a token's prefix, or 0. A prefix must have something after it.
func (a *alphabet) prefixLength(token []byte) (length int) {
	for _, prefix := range a.prefixes {
		if len(token) > len(prefix) && sniff.HasPrefix(token, prefix) {
			length = len(prefix)
		}
	}
	return length
}

func (a *alphabet) countTokens(text []byte) (n int) {
	afterSeparator := uint(1)
	for _, c := range text {
		separator := a.separators.Has(c)
		n += int(afterSeparator &^ separator)
		afterSeparator = separator
	}
	return n
}

// firstTokenDigits returns the length of a line's first token. A bit that is spelled out is one digit.
func (a *alphabet) firstTokenDigits(text []byte) int {
	for len(text) > 0 && a.separators.Has(text[0]) == 1 {
		text = text[1:]
	}
	token := text[:a.tokenLength(text)]
	if a == bitsText && spelledOut(token) {
		return 1
	}
	return len(token)
}

// A digitFunc returns a character's value, and whether it is a digit at all.
type digitFunc func(c byte) (value, ok uint)

func bitDigit(c byte) (value, ok uint) { return uint(c & 1), sniff.Between(c, '0', '1') }

// base64Digit takes both the standard alphabet and the one for URLs.
func base64Digit(c byte) (value, ok uint) {
	upper, lower, digit := sniff.IsUpper(c), sniff.IsLower(c), sniff.IsDigit(c)
	plus, slash := sniff.Is(c, '+')|sniff.Is(c, '-'), sniff.Is(c, '/')|sniff.Is(c, '_')
	value = -upper&uint(c-'A') | -lower&uint(c-'a'+26) | -digit&uint(c-'0'+52) | -plus&62 | -slash&63
	return value, upper | lower | digit | plus | slash
}
