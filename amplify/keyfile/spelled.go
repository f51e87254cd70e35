package keyfile

import "bytes"

// isWrapper reports whether a word is Python's, around the data, given the character after it.
func isWrapper(word []byte, after byte) bool {
	switch after {
	case '(':
		return hasPrefix(word, "array") && len(word) == 5 || hasPrefix(word, "np.")
	case '\'':
		return hasPrefix(word, "b") && len(word) == 1
	}
	return after == ')' && hasPrefix(word, "dtype=")
}

// spelledBit reads a bit that is written as a float, such as 1.000e+00, or as a word.
func spelledBit(word []byte) (value uint, ok bool) {
	if len(word) > 1 && word[1] == '.' || len(word) > 3 && word[1]|0x20 == 'e' && word[2] == '+' {
		mantissa, exponent, _ := bytes.Cut(bytes.ToLower(bytes.TrimPrefix(word[1:], []byte("."))), []byte("e"))
		value, isBit := bitDigit(word[0])
		return value, isBit == 1 && len(bytes.Trim(mantissa, "0")) == 0 && len(bytes.Trim(bytes.TrimLeft(exponent, "+-"), "0")) == 0
	}
	if len(word) < 4 || isLetter(word[0]) == 0 {
		return 0, false
	}
	return uint(5 - len(word)), bytes.EqualFold(word, []byte("true")) || bytes.EqualFold(word, []byte("false"))
}

// spelledOut reports whether a line starts with such a bit, or with a wrapper.
func spelledOut(line []byte) bool {
	n := bitsText.tokenLength(line)
	_, ok := spelledBit(line[:n])
	return ok || n < len(line) && line[n] == '(' && isWrapper(line[:n], '(')
}
