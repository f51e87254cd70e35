package scan

import (
	"encoding/binary"
	"math/bits"
	"regexp"

	"github.com/privamp/privamp/internal/sniff"
)

// SpreadsheetError matches the error values of a spreadsheet, which look like comments.
var SpreadsheetError = regexp.MustCompile(`^#(N/A|DIV/0!|VALUE!|REF!|NUM!|NAME\?|NULL!)`)

// SeparatorOf returns the character between a row's cells. A space stands for any run of spaces.
func SeparatorOf(row []byte) byte {
	for _, separator := range []byte("\t;,|") {
		if len(SplitRow(row, separator)) > 1 {
			return separator
		}
	}
	return ' '
}

// A Splitter follows one row, character by character.
type Splitter struct {
	Separator byte
	Cell      int  // the index of the current one
	filled    bool // it has some text
	Quoted    bool
}

// padding surrounds the text of cells. It includes the brackets of a printed array.
var padding = sniff.NewCharset(" \t\n[]")

// Take reports whether the next character is part of the current cell's text.
func (s *Splitter) Take(c byte) bool {
	isPadding := padding.Has(c) == 1
	switch {
	case c == '"':
		s.Quoted = !s.Quoted
		return false
	case s.Quoted:
	case s.Separator == ' ' && isPadding && !s.filled:
		return false
	case s.Separator == ' ' && isPadding, c == s.Separator:
		s.Cell++
		s.filled = false
		return false
	}
	s.filled = s.filled || !isPadding
	return s.filled
}

// StartsComment reports whether the rest of a line is a comment. previous is the character before it, or a space.
func (s *Splitter) StartsComment(previous byte, rest []byte) bool {
	return rest[0] == '#' && previous == ' ' && !s.Quoted && !SpreadsheetError.Match(rest)
}

// Cells returns how many the row has had.
func (s *Splitter) Cells() int {
	if s.Separator == ' ' && !s.filled {
		return s.Cell
	}
	return s.Cell + 1
}

// WithoutComment returns a row up to its comment, and whether a quotation mark is then still open.
func WithoutComment(row []byte) (content []byte, isOpen bool) {
	var s Splitter
	previous := byte(' ')
	for i, c := range row {
		if s.StartsComment(previous, row[i:]) {
			return row[:i], false
		}
		s.Quoted = s.Quoted != (c == '"')
		previous = c
	}
	return row, s.Quoted
}

// SplitPlainLine is the fast path of [SplitRow], for the first line of a text. It fills cells, and returns the line's
// length with its newline. It returns 0 unless the line is whole, has that many cells, and has none that is empty or
// holds padding, a quotation mark or a comment. It reads whole words, so it may return 0 for the last few lines too.
func SplitPlainLine(cells [][]byte, text []byte, separator byte) int {
	cell, start := 0, 0
	for at := 0; at+8 <= len(text); at += 8 {
		word := binary.LittleEndian.Uint64(text[at:])
		marks := bytesBelow(word, '#'+1) | bytesEqual(word, separator) | bytesEqual(word, '[') | bytesEqual(word, ']')
		for ; marks != 0; marks &= marks - 1 {
			i := at + bits.TrailingZeros64(marks)/8
			end := separator
			if cell == len(cells)-1 {
				end = '\n'
			}
			if text[i] != end || i == start {
				return 0
			}
			cells[cell] = text[start:i]
			cell, start = cell+1, i+1
			if end == '\n' {
				return start
			}
		}
	}
	return 0
}

// SplitRow returns the text of each cell, as parts of the row.
func SplitRow(row []byte, separator byte) [][]byte { return SplitRowInto(nil, row, separator) }

// SplitRowInto is [SplitRow] in the memory of an earlier result.
func SplitRowInto(cells [][]byte, row []byte, separator byte) [][]byte {
	s := Splitter{Separator: separator}
	cells = append(cells[:0], nil)
	start := 0
	for i, c := range row {
		wasFilled := s.filled
		isText := s.Take(c)
		if s.Cell == len(cells) {
			cells = append(cells, nil)
		}
		if isText && !wasFilled {
			start = i
		}
		if isText && padding.Has(c) == 0 {
			cells[s.Cell] = row[start : i+1]
		}
	}
	return cells[:s.Cells()]
}

func WithoutEmptyEnd(cells [][]byte) [][]byte {
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}
