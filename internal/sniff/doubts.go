package sniff

import (
	"bytes"

	"github.com/privamp/privamp/internal/diag"
)

// A Doubt is about a file that is a key by every rule, and still looks as if a part of it were not. It is read
// with a warning. The zero value is no doubt.
type Doubt struct {
	Cause, Advice string
	Setting       diag.Setting // for the %s in the advice, if it has one
}

// Err returns the doubt as an error that matches [diag.ErrKeyRefused], or nil if there is none.
func (d Doubt) Err() error {
	switch {
	case d == Doubt{}:
		return nil
	case d.Setting == diag.Setting{}:
		return diag.Advise(refuse("%s", d.Cause), "%s", d.Advice)
	}
	return diag.Advise(refuse("%s", d.Cause), d.Advice, d.Setting)
}

// headerShapes says how many zero bytes mark a header of each length, as its small numbers have them.
// Uniform bytes have so many with probability below 2^-42.
var headerShapes = []struct{ bytes, zeros int }{{16, 7}, {32, 9}, {64, 11}}

const (
	textBytes = 32 // so many uniform bytes are all printable or zero with probability below 2^-42
	wordBytes = 21 // and so many are all letters, digits, spaces or newlines with probability 2^-42
)

// RawDoubt is for raw bytes that seem to hold more than the key. whole says that the sample is the whole file.
func RawDoubt(sample []byte, whole bool) Doubt {
	half := len(sample) / 2
	switch {
	case startsWithNumbers(sample), half >= textBytes && isTextAmong(sample[:textBytes], sample[half:]):
		return Doubt{
			"its start looks like a header, which is not secret", "If it is one, leave it out with %s.", diag.SkipBytes,
		}
	case whole && half >= textBytes && isTextAmong(sample[len(sample)-textBytes:], sample[:half]):
		return Doubt{Cause: "its end is text, which is not secret", Advice: "If it is no part of the key, cut it off."}
	}
	return StuckDoubt(sample, 0)
}

func isNull(c byte) uint { return Is(c, 0) }

// startsWithNumbers reports whether the start has many zero bytes, and the second half few.
func startsWithNumbers(sample []byte) (found bool) {
	tail := sample[len(sample)/2:]
	for _, shape := range headerShapes {
		if len(tail) >= shape.bytes && Count(sample[:shape.bytes], isNull) >= shape.zeros {
			found = found || 16*Count(tail, isNull) <= len(tail)
		}
	}
	return found
}

// isTextAmong reports whether textBytes of a file are text, or start with words, while others are not.
func isTextAmong(part, others []byte) bool {
	isTextual := func(c byte) uint { return isPrintable(c) | isNull(c) }
	isWordy := func(c byte) uint { return IsLetter(c) | IsDigit(c) | Is(c, ' ') | Is(c, '\n') }
	isText := Count(part, isTextual) == len(part) || Count(part[:wordBytes], isWordy) == wordBytes
	return isText && 3*Count(others, isTextual) <= 2*len(others)
}

// ShortTextDoubt is for a printable file, too short for its form to show, that ends its line.
func ShortTextDoubt(file []byte) Doubt {
	endsLine := bytes.HasSuffix(file, []byte("\n")) || bytes.HasSuffix(file, []byte("\n\x00"))
	if len(file) < 3 || !endsLine {
		return Doubt{}
	}
	return Doubt{
		"it is a few characters of text, such as a column's name with no rows",
		"If it is a key, name its form with %s.", diag.KeyFormat,
	}
}
