package keyfile

import (
	"bytes"

	"github.com/privamp/privamp/internal/sniff"
)

// A quoted cell may hold line breaks. Its quotation marks must stand at its very ends, so that a stray one,
// as for inches, joins no rows.

var cellBounds = sniff.NewCharset(",;|\t \n")

// quotedLength returns how much of text lies before the mark that closes a quoted cell, or -1 if none does.
func quotedLength(text []byte) int {
	for i := 0; i < len(text); i++ {
		switch {
		case text[i] != '"':
		case i+1 == len(text) || cellBounds.Has(text[i+1]) == 1:
			return i
		case text[i+1] != '"':
			return -1
		default:
			i++ // a doubled mark stands for one
		}
	}
	return -1
}

// withRowsJoined returns a copy of a sample in which quoted cells have spaces for their line breaks and '#'.
func withRowsJoined(sample []byte) []byte {
	joined := bytes.Clone(sample)
	inComment := false
	for i := 0; i < len(joined); i++ {
		startsCell := i == 0 || cellBounds.Has(joined[i-1]) == 1
		switch c := joined[i]; {
		case c == '\n':
			inComment = false
		case c == '#' && startsCell:
			inComment = true
		case c == '"' && startsCell && !inComment:
			length := quotedLength(joined[i+1:])
			blankBreaks(joined[i+1:][:max(0, length)])
			i += length + 1
		}
	}
	return joined
}

func blankBreaks(cell []byte) {
	for i, c := range cell {
		if c == '\n' || c == '#' {
			cell[i] = ' '
		}
	}
}
