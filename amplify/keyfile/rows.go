package keyfile

import (
	"bytes"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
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
	column := &columnReader{cursor: newCursor(in, "line"), table: t, index: index, parts: partsAfter(nil)}
	column.hasDecimalCommas = o.SampleStep != 0 && t.separator == ';'
	r, err := readValues(pick(in, column.pickAll), "line", o)
	if err != nil {
		return reading{}, diag.Within(err, "column %s", o.Column)
	}
	r.parts = column.parts
	r.Description += ", column " + o.Column
	return r, nil
}

// A columnReader puts one line for each line of a table, so that errors can name the place.
type columnReader struct {
	cursor
	table     *table
	index     int
	parts     *parts
	emptyLine int // the first whose cell was empty, or 0. Only the end of a column may be.
	// hasDecimalCommas is for measured values between semicolons, which is how spreadsheets that use them save a table.
	hasDecimalCommas bool
}

func (r *columnReader) pickAll(p *picker) error {
	r.skipLines(r.table.start)
	for range r.line - 1 {
		p.put('\n')
	}
	cells := make([][]byte, r.table.cells)
	for len(r.in.Peek(1)) > 0 {
		if err := r.pickRow(p, cells); err != nil {
			return err
		}
		p.put('\n')
		r.line++
	}
	return nil
}

// pickRow consumes a row with its newline. cells is room for those of a plain one.
func (r *columnReader) pickRow(p *picker, cells [][]byte) error {
	length := scan.SplitPlainLine(cells, r.in.Rest(), r.table.separator)
	if length == 0 || r.hasDecimalCommas {
		return r.pickAnyRow(p)
	}
	for _, c := range cells[r.index] {
		p.put(c)
	}
	r.in.Skip(length)
	r.parts.addData()
	return r.checkRow(len(cells), true)
}

// isLikeARow reports whether a line has the table's cells, and a digit in the key's.
func (r *columnReader) isLikeARow(line []byte) bool {
	line, _, _ = bytes.Cut(line, []byte("\n"))
	cells := scan.SplitRow(bytes.ReplaceAll(line, []byte(`"`), []byte("_")), r.table.separator)
	return r.table.fits(len(cells)) && r.index < len(cells) && sniff.Count(cells[r.index], sniff.IsDigit) > 0
}

func (r *columnReader) pickAnyRow(p *picker) error {
	s := scan.Splitter{Separator: r.table.separator}
	hasText, hasValue, inComment := false, false, false
	isQuotedCell := false
	first, _, _ := bytes.Cut(r.peekLine(), []byte("\n"))
	startsLikeARow := bytes.Count(first, []byte(`"`))%2 == 1 && r.isLikeARow(first)
	previous := byte(' ')
	for gap := 0; len(r.in.Peek(1)) > 0; gap++ {
		c := r.in.Peek(1)[0]
		startsComment := c == '#' && s.StartsComment(previous, r.in.Peek(8))
		if startsComment && !inComment && !hasText {
			r.parts.addTitle(r.peekLine(), r.line)
		}
		inComment = inComment || startsComment
		if c == '"' && !s.Quoted && previous != '"' {
			isQuotedCell = cellBounds.Has(previous) == 1
		}
		previous = c
		r.in.Skip(1)
		if c == '\n' {
			if !s.Quoted || !isQuotedCell || quotedLength(r.in.Peek(sniff.SampleBytes)) < 0 {
				break
			}
			if s.Cell == r.index {
				return refuse("it is a table, but the key's cell in line %d has a line break", r.line)
			}
			p.put('\n')
			r.line++
			if startsLikeARow && r.isLikeARow(r.peekLine()) {
				return diag.Advise(refuse("it is a table, and line %d may be a row or a part of a quoted cell", r.line),
					"Remove the line breaks or the quotation marks from the other columns.")
			}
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
	r.parts.addData()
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
