package blockfile

import (
	"bytes"
	"slices"

	"github.com/privamp/privamp/amplify/internal/scan"
)

// A header is a line that names the columns. Titles, settings and comments may come before it, and it may be a
// comment itself, as numpy.savetxt writes it.
type header struct {
	names     [][]byte // parts of the sample, so only until more is read
	least     int      // cells in a row: the names, without empty ones at the end
	separator byte
	line      int // from 1
	start     int // its offset in the sample
	end       int // that of the next line
}

// findHeader returns the last line that names a column, of those before the first line that fits one of them. So a
// title may mention a column too. It returns nil if no line names one.
func findHeader(sample []byte) *header {
	const maxFound = 8
	var found []*header
	line, end := 0, 0
	for text := range bytes.Lines(sample) {
		line++
		end += len(text)
		names, _ := scan.WithoutComment(bytes.TrimLeft(text, "# "))
		h := &header{separator: scan.SeparatorOf(names), line: line, start: end - len(text), end: end}
		h.names = scan.SplitRow(names, h.separator)
		h.least = len(scan.WithoutEmptyEnd(h.names))
		if slices.ContainsFunc(h.names, isRequiredName) {
			found = append(found[max(0, len(found)+1-maxFound):], h)
			continue
		}
		for _, h := range slices.Backward(found) {
			if h.isRow(text) {
				return h
			}
		}
	}
	if found == nil {
		return nil
	}
	return found[len(found)-1]
}

func isRequiredName(cell []byte) bool { return isWord(cell, "bit") || isWord(cell, "state") }

// fits reports whether a row has as many cells as the header. Either may end in empty ones.
func (h *header) fits(cells [][]byte) bool {
	return h.least <= len(cells) && len(scan.WithoutEmptyEnd(cells)) <= len(h.names)
}

// isRow reports whether a line gives a bit and a basis under this header.
func (h *header) isRow(text []byte) bool {
	content, _ := scan.WithoutComment(text)
	cells := scan.SplitRow(content, h.separator)
	trial := builder{bases: anyAlphabet}
	defer func() { trial.Clear() }()
	return h.fits(cells) && trial.find(h.names, false) == nil && trial.addBitAndBasis(cells) == nil
}

// checkTitles refuses rows above the header, which would be lost.
func (h *header) checkTitles(sample []byte) error {
	line := 0
	for text := range bytes.Lines(sample[:h.start]) {
		line++
		if h.isRow(text) {
			return refuse("Put one header above all the rows, or start a title with #.",
				"line %d looks like a row, but the header is line %d", line, h.line)
		}
	}
	return nil
}
