package keyfile

import (
	"bytes"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
)

// readColumn returns the form and the decoder of one column of a table.
func readColumn(in *scan.Window, o Options) (reading, error) {
	wantedName := scan.AsASCII(o.Column)
	if _, isNumber := o.columnNumber(); isNumber {
		wantedName = ""
	}
	t := surveyTable(in.Sample(), wantedName)
	if t.columns == 0 || t.rows == 1 && t.names == nil && isName(bytes.TrimSpace(in.Sample())) {
		return reading{}, refuse("it has no rows")
	}
	if o.sampling().signed {
		t.keepDamagedRow(in.Sample())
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
	for len(r.in.Peek(1)) > 0 {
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
	s := scan.Splitter{Separator: r.table.separator}
	hasText, hasValue, inComment := false, false, false
	previous := byte(' ')
	for gap := 0; len(r.in.Peek(1)) > 0; gap++ {
		c := r.in.Peek(1)[0]
		startsComment := c == '#' && s.StartsComment(previous, r.in.Peek(8))
		inComment = inComment || startsComment
		previous = c
		r.in.Skip(1)
		if c == '\n' {
			break
		}
		if gap > maxGap {
			return refuse("no key follows in a million characters of line %d", r.line)
		}
		if inComment || !s.Take(c) {
			continue
		}
		hasText = true
		if s.Cell == r.index {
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
	return r.checkRow(s.Cells(), hasValue)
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
