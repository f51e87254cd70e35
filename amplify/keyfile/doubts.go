package keyfile

import (
	"bytes"
	"fmt"
)

// Some files are raw bytes by every rule, and still look as if a part of them were not key. They are
// read with a warning.

// headerShapes says how many zero bytes mark a header of each length, as its small numbers have them.
// Uniform bytes have so many with probability below 2^-42.
var headerShapes = []struct{ bytes, zeros int }{{16, 7}, {32, 9}, {64, 11}}

// textHeaderBytes uniform bytes are all printable or zero with probability below 2^-42.
const textHeaderBytes = 32

// headerWarning returns a warning if the start of raw bytes is unlike the rest.
func headerWarning(sample []byte) string {
	isNull := func(c byte) uint { return is(c, 0) }
	isTextual := func(c byte) uint { return isPrintable(c) | isNull(c) }
	tail := sample[len(sample)/2:]

	found := false
	for _, shape := range headerShapes {
		if len(tail) >= shape.bytes && count(sample[:shape.bytes], isNull) >= shape.zeros {
			found = found || 16*count(tail, isNull) <= len(tail)
		}
	}
	if len(tail) >= textHeaderBytes && count(sample[:textHeaderBytes], isTextual) == textHeaderBytes {
		found = found || 3*count(tail, isTextual) <= 2*len(tail)
	}
	if !found {
		return ""
	}
	return fmt.Sprintf("its start looks like a header, which is not secret. If it is one, leave it out with %s.",
		skipOption)
}

// shortTextWarning returns a warning if a printable file, too short for its form to show, ends its line.
func shortTextWarning(file []byte) string {
	endsLine := bytes.HasSuffix(file, []byte("\n")) || bytes.HasSuffix(file, []byte("\n\x00"))
	if len(file) < 3 || !endsLine {
		return ""
	}
	return fmt.Sprintf("it is a few characters of text, such as a column's name with no rows. "+
		"If it is a key, name its form with %s.", formatOption)
}
