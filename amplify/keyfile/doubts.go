package keyfile

import (
	"bytes"
	"fmt"

	"github.com/privamp/privamp/internal/diag"
)

// A doubt is about a file that is a key by every rule, and still looks as if a part of it were not. It is read
// with a warning. The zero value is no doubt.
type doubt struct {
	cause, advice string
	setting       diag.Setting // for the %s in the advice, if it has one
}

func (d doubt) err() error {
	switch {
	case d == doubt{}:
		return nil
	case d.setting == diag.Setting{}:
		return diag.Advise(refuse("%s", d.cause), "%s", d.advice)
	}
	return diag.Advise(refuse("%s", d.cause), d.advice, d.setting)
}

// headerShapes says how many zero bytes mark a header of each length, as its small numbers have them.
// Uniform bytes have so many with probability below 2^-42.
var headerShapes = []struct{ bytes, zeros int }{{16, 7}, {32, 9}, {64, 11}}

const (
	textBytes = 32 // so many uniform bytes are all printable or zero with probability below 2^-42
	wordBytes = 21 // and so many are all letters, digits, spaces or newlines with probability 2^-42
)

// rawDoubt is for raw bytes that seem to hold more than the key. whole says that the sample is the whole file.
func rawDoubt(sample []byte, whole bool) doubt {
	half := len(sample) / 2
	switch {
	case startsWithNumbers(sample), half >= textBytes && isTextAmong(sample[:textBytes], sample[half:]):
		return doubt{
			"its start looks like a header, which is not secret", "If it is one, leave it out with %s.", diag.SkipBytes,
		}
	case whole && half >= textBytes && isTextAmong(sample[len(sample)-textBytes:], sample[:half]):
		return doubt{cause: "its end is text, which is not secret", advice: "If it is no part of the key, cut it off."}
	case hasUnusedTopBits(sample):
		return doubt{
			"the top bit of every byte or 16-bit number is zero, and counts as key",
			"If these are samples, give their width with %s.", diag.SampleWidth,
		}
	}
	return doubt{}
}

func isNull(c byte) uint { return is(c, 0) }

// startsWithNumbers reports whether the start has many zero bytes, and the second half few.
func startsWithNumbers(sample []byte) (found bool) {
	tail := sample[len(sample)/2:]
	for _, shape := range headerShapes {
		if len(tail) >= shape.bytes && count(sample[:shape.bytes], isNull) >= shape.zeros {
			found = found || 16*count(tail, isNull) <= len(tail)
		}
	}
	return found
}

// isTextAmong reports whether textBytes of a file are text, or start with words, while others are not.
func isTextAmong(part, others []byte) bool {
	isTextual := func(c byte) uint { return isPrintable(c) | isNull(c) }
	isWordy := func(c byte) uint { return isLetter(c) | isDigit(c) | is(c, ' ') | is(c, '\n') }
	isText := count(part, isTextual) == len(part) || count(part[:wordBytes], isWordy) == wordBytes
	return isText && 3*count(others, isTextual) <= 2*len(others)
}

// hasUnusedTopBits reports whether the bytes at all even places, or at all odd ones, are below 128.
func hasUnusedTopBits(sample []byte) bool {
	const minPairs = 256
	var even, odd byte
	for i := 0; i+1 < len(sample); i += 2 {
		even |= sample[i]
		odd |= sample[i+1]
	}
	return len(sample) >= 2*minPairs && even&odd < 0x80
}

// shapeDoubt is for numbers that stand in a few long rows or in nested lists, as a key and its bases might.
func (a *alphabet) shapeDoubt(l *layout) doubt {
	const longRow = 128
	if len(l.data) == 0 || a != bitsText && a != decimalText {
		return doubt{}
	}
	first := l.data[0].text
	start := bytes.Join(bytes.Fields(l.sample[:min(len(l.sample), 16)]), nil)
	isNested := hasPrefix(start, "[[") && bytes.Count(l.sample, []byte("[")) > 2
	rows := len(l.data)
	switch {
	case isNested:
		return doubt{
			cause: "all of its nested lists count as key", advice: "If only a part of them is secret, save that alone.",
		}
	case 1 < rows && rows <= maxTableColumns && a.countTokens(first) >= longRow:
		return rowsDoubt(rows)
	}
	return doubt{}
}

func rowsDoubt(rows int) doubt {
	cause := fmt.Sprintf("all %d of its rows count as key", rows)
	return doubt{cause: cause, advice: "If only one is secret, save that alone."}
}

// shortTextDoubt is for a printable file, too short for its form to show, that ends its line.
func shortTextDoubt(file []byte) doubt {
	endsLine := bytes.HasSuffix(file, []byte("\n")) || bytes.HasSuffix(file, []byte("\n\x00"))
	if len(file) < 3 || !endsLine {
		return doubt{}
	}
	return doubt{
		"it is a few characters of text, such as a column's name with no rows",
		"If it is a key, name its form with %s.", diag.KeyFormat,
	}
}
