package keyfile

import (
	"bytes"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// separatorOf returns the character between a row's cells. A space stands for any run of spaces.
func separatorOf(row []byte) byte {
	for _, separator := range []byte("\t;,|") {
		if len(splitRow(row, separator)) > 1 {
			return separator
		}
	}
	return ' '
}

// A splitter follows one row, character by character.
type splitter struct {
	separator byte
	cell      int  // the index of the current one
	filled    bool // it has some text
	quoted    bool
}

// padding surrounds the text of cells. It includes the brackets of a printed array.
var padding = sniff.NewCharset(" \t\n[]")

// take reports whether the next character is part of the current cell's text.
func (s *splitter) take(c byte) bool {
	isPadding := padding.Has(c) == 1
	switch {
	case c == '"':
		s.quoted = !s.quoted
		return false
	case s.quoted:
	case s.separator == ' ' && isPadding && !s.filled:
		return false
	case s.separator == ' ' && isPadding, c == s.separator:
		s.cell++
		s.filled = false
		return false
	}
	s.filled = s.filled || !isPadding
	return s.filled
}

// cells returns how many the row has had.
func (s *splitter) cells() int {
	if s.separator == ' ' && !s.filled {
		return s.cell
	}
	return s.cell + 1
}

// splitRow returns the text of each cell, as parts of the row.
func splitRow(row []byte, separator byte) [][]byte {
	s := splitter{separator: separator}
	cells := make([][]byte, 1)
	start := 0
	for i, c := range row {
		wasFilled := s.filled
		isText := s.take(c)
		if s.cell == len(cells) {
			cells = append(cells, nil)
		}
		if isText && !wasFilled {
			start = i
		}
		if isText && padding.Has(c) == 0 {
			cells[s.cell] = row[start : i+1]
		}
	}
	return cells[:s.cells()]
}

func withoutEmptyEnd(cells [][]byte) [][]byte {
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// readColumn returns the form and the decoder of one column of a table.
func readColumn(in *window, o Options) (reading, error) {
	wantedName := asASCII(o.Column)
	if _, isNumber := o.columnNumber(); isNumber {
		wantedName = ""
	}
	t := surveyTable(in.sample(), wantedName)
	if t.columns == 0 || t.rows == 1 && t.names == nil && isName(bytes.TrimSpace(in.sample())) {
		return reading{}, refuse("it has no rows")
	}
	if o.sampling().signed {
		t.keepDamagedRow(in.sample())
	}
	index, err := findColumn(t.names, t.columns, o)
	if err != nil {
		return reading{}, err
	}
	column := &columnReader{cursor: newCursor(in, "line"), table: t, index: index}
	column.hasDecimalCommas = o.SampleStep != 0 && t.separator == ';'
	r, err := readValues(pick(in, column.pickAll), "line", o)
	if err != nil {
		return reading{}, diag.Within(err, "column %s", o.Column)
	}
	r.Description += ", column " + o.Column
	return r, nil
}

// A columnReader puts one line for each line of a table, so that errors can name the place.
type columnReader struct {
	cursor
	table     *table
	index     int
	emptyLine int // the first whose cell was empty, or 0. Only the end of a column may be.
	// hasDecimalCommas is for measured values between semicolons, which is how spreadsheets that use them save a table.
	hasDecimalCommas bool
}

func (r *columnReader) pickAll(p *picker) error {
	r.skipLines(r.table.start)
	for range r.line - 1 {
		p.put('\n')
	}
	for len(r.in.peek(1)) > 0 {
		if err := r.pickRow(p); err != nil {
			return err
		}
		p.put('\n')
		r.line++
	}
	return nil
}

// pickRow consumes a line with its newline.
func (r *columnReader) pickRow(p *picker) error {
	s := splitter{separator: r.table.separator}
	hasText, hasValue, inComment := false, false, false
	previous := byte(' ')
	for gap := 0; len(r.in.peek(1)) > 0; gap++ {
		c := r.in.peek(1)[0]
		startsComment := c == '#' && previous == ' ' && !s.quoted && !spreadsheetError.Match(r.in.peek(8))
		inComment = inComment || startsComment
		previous = c
		r.in.skip(1)
		if c == '\n' {
			break
		}
		if gap > maxGap {
			return refuse("no key follows in a million characters of line %d", r.line)
		}
		if inComment || !s.take(c) {
			continue
		}
		hasText = true
		if s.cell == r.index {
			if r.hasDecimalCommas && c == ',' {
				c = '.'
			}
			p.put(c)
			hasValue = true
			gap = 0
		}
	}
	if !hasText {
		return nil
	}
	return r.checkRow(s.cells(), hasValue)
}

func (r *columnReader) checkRow(cells int, hasValue bool) error {
	switch {
	case !r.table.fits(cells):
		return refuse("it is a table of %d columns, but line %d has %d", r.table.columns, r.line, cells)
	case hasValue && r.emptyLine > 0:
		return refuse("it is a table, but the key's cell in line %d is empty", r.emptyLine)
	case !hasValue && r.emptyLine == 0:
		r.emptyLine = r.line
	}
	return nil
}
