package keyfile

import (
	"bytes"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/sniff"
)

// A line is one line of a sample, without its comment and its newline.
type line struct {
	text  []byte
	start int // the offset of text in the sample
}

// from returns the line without its first n bytes.
func (l line) from(n int) line { return line{l.text[n:], l.start + n} }

// end returns the offset of the next line, unless this one had a comment.
func (l line) end() int { return l.start + len(l.text) + 1 }

func (l line) isEmptyCell() bool { return len(l.text) == 2 && sniff.HasPrefix(l.text, `""`) }

// emptyCell is how a CSV file of one column writes a missing value.
const emptyCell = "\"\"\n"

// contentLines returns the lines that have more than separators and comments. A missing value counts
// as content, so that the scanner reaches it and reports it.
func (a *alphabet) contentLines(sample []byte) []line {
	var lines []line
	start := 0
	for text := range bytes.Lines(sample) {
		content := withoutComment(text)
		blank := sniff.Count(content, a.separators.Has) == len(content)
		if !blank || sniff.HasPrefix(content, emptyCell) {
			lines = append(lines, line{bytes.TrimSuffix(content, []byte("\n")), start})
		}
		start += len(text)
	}
	return lines
}

// withoutComment cuts a line at its '#'. Of a spreadsheet's error value it keeps the '#' and one letter,
// so that the line is neither blank nor a title.
func withoutComment(text []byte) []byte {
	content, comment, _ := bytes.Cut(text, []byte("#"))
	if len(comment) > 0 && scan.SpreadsheetError.Match(text[len(content):]) {
		return text[:len(content)+2]
	}
	return content
}

// completeLines drops the last line, which the end of the sample may have cut short. It keeps at least
// two lines, so that there is something to compare.
func completeLines(lines []line) []line {
	if len(lines) <= 2 {
		return lines
	}
	return lines[:len(lines)-1]
}
