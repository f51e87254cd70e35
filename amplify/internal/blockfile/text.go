package blockfile

import (
	"bytes"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

const maxLineBytes = sniff.SampleBytes

// A textReader gives the rows under a header.
type textReader struct {
	in        *scan.Window
	header    *header
	line      int64    // the last that was read
	emptyLine int64    // the first with only empty cells, or 0. Those may end a table, as spreadsheets leave them.
	plain     [][]byte // room for the cells of a plain line
	cells     [][]byte // and for those of any other
}

func (b *builder) readText(in *scan.Window) error {
	sample := in.Sample()
	h := findHeader(sample)
	if h == nil {
		return errNoColumns
	}
	if err := b.find(h.names, b.levels != nil); err != nil {
		return diag.Within(err, "line %d", h.line)
	}
	if err := h.checkTitles(sample); err != nil {
		return err
	}
	in.Skip(h.end)

	r := textReader{in: in, header: h, line: int64(h.line), plain: make([][]byte, len(h.names))}
	for len(in.Rest()) > 0 {
		cells, err := r.next()
		if cells != nil && r.emptyLine > 0 {
			return refuse(adviseRepair, "line %d: the row is empty", r.emptyLine)
		}
		if cells != nil {
			err = b.add(cells)
		}
		if err != nil {
			return diag.Within(err, "line %d", r.line)
		}
	}
	return nil
}

// next consumes a line. It returns nil for one without text, or with an error.
func (r *textReader) next() (cells [][]byte, err error) {
	r.line++
	if n := scan.SplitPlainLine(r.plain, r.in.Rest(), r.header.separator); n > 0 {
		r.in.Skip(n)
		return r.plain, nil
	}

	text, _, isWhole := bytes.Cut(r.in.Rest(), []byte("\n"))
	if !isWhole {
		text, _, isWhole = bytes.Cut(r.in.Peek(maxLineBytes), []byte("\n"))
	}
	if len(text) >= maxLineBytes {
		return nil, refuse(adviseTable, "it has more than %d characters", maxLineBytes-1)
	}
	r.in.Skip(len(text))
	if isWhole {
		r.in.Skip(1)
	}
	return r.split(text)
}

func (r *textReader) split(text []byte) (cells [][]byte, err error) {
	content, isOpen := scan.WithoutComment(text)
	r.cells = scan.SplitRowInto(r.cells, content, r.header.separator)
	switch {
	case isOpen:
		return nil, refuse(adviseRepair, "a quotation mark is not closed")
	case len(scan.WithoutEmptyEnd(r.cells)) == 0:
		hasCells := len(r.cells) > 1 || bytes.IndexByte(content, '"') >= 0
		isEmptyCell := len(text) == 0 && len(r.header.names) == 1
		if (hasCells || isEmptyCell) && r.emptyLine == 0 {
			r.emptyLine = r.line
		}
		return nil, nil
	case !r.header.fits(r.cells):
		return nil, refuse(adviseRepair, "the header has %d cells, and the row has %d",
			len(r.header.names), len(r.cells))
	}
	return r.cells, nil
}
