package keyfile

import (
	"bytes"

	"github.com/privamp/privamp/internal/sniff"
)

// isWrapper reports whether a word is Python syntax around the data, such as array( or b'. after is the
// character that follows the word.
func isWrapper(word []byte, after byte) bool {
	switch after {
	case '(':
		return sniff.HasPrefix(word, "array") && len(word) == 5 || sniff.HasPrefix(word, "np.")
	case '\'':
		return sniff.HasPrefix(word, "b") && len(word) == 1
	}
	return after == ')' && sniff.HasPrefix(word, "dtype=")
}

// spelledBit reads a bit that is written as a float, such as 1.000e+00, or as a word.
func spelledBit(word []byte) (value uint, ok bool) {
	hasPoint := len(word) > 1 && word[1] == '.'
	if hasPoint || len(word) > 3 && word[1]|0x20 == 'e' && word[2] == '+' {
		return floatBit(word)
	}
	if len(word) < 4 || sniff.IsLetter(word[0]) == 0 {
		return 0, false
	}
	ok = bytes.EqualFold(word, []byte("true")) || bytes.EqualFold(word, []byte("false"))
	return uint(len("false") - len(word)), ok
}

// floatBit reads a float whose first digit is 0 or 1, and whose fraction and exponent are zero.
func floatBit(word []byte) (value uint, ok bool) {
	rest := bytes.ToLower(bytes.TrimPrefix(word[1:], []byte(".")))
	fraction, exponent, _ := bytes.Cut(rest, []byte("e"))
	exponent = bytes.TrimLeft(exponent, "+-")
	value, isBit := bitDigit(word[0])
	return value, isBit == 1 && allZeroDigits(fraction) && allZeroDigits(exponent)
}

func allZeroDigits(digits []byte) bool { return len(bytes.Trim(digits, "0")) == 0 }

// spelledOut reports whether a line starts with a bit that spelledBit reads, or with a call such as array(.
func spelledOut(line []byte) bool {
	n := bitsText.tokenLength(line)
	_, ok := spelledBit(line[:n])
	return ok || n < len(line) && line[n] == '(' && isWrapper(line[:n], '(')
}
