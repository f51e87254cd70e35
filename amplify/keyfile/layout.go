package keyfile

import (
	"bytes"
	"fmt"

	"github.com/privamp/privamp/internal/sniff"
)

// A layout says where the data is in a sample of text, as read in one alphabet:
//
//	# made on Monday     comments and blank lines, which are ignored
//	Key for link 7       titles
//	key = "9f86d081      an optional label, then the data
//	       884c7d65"
type layout struct {
	sample []byte
	titles []line
	data   []line
	start  int    // the offset of the data in the sample
	first  []byte // the first line of data, from its first token on
	census census // of the data
	titled bool   // a title or a label comes before the data
	picked bool   // the text is values from a table or JSON, which have no titles
}

// layout examines a sample, on the assumption that its data is written in a.
func (a *alphabet) layout(sample []byte, isWholeFile bool) *layout {
	l := &layout{sample: sample, data: a.contentLines(sample), picked: !isWholeFile}
	if len(l.data) == 0 {
		return l
	}
	if isWholeFile {
		titleCount := a.countTitles(l.data)
		l.titles, l.data = l.data[:titleCount], l.data[titleCount:]
		label := labelLength(l.data[0].text)
		l.data[0] = l.data[0].from(label)
		l.titled = titleCount > 0 || label > 0
	}
	l.start = l.data[0].start
	l.first = a.fromFirstToken(l.data[0].text)
	for _, line := range l.data {
		l.census.add(line.text)
	}
	return l
}

// fromFirstToken drops the separators at the start of a line, and the b' of a Python literal.
// It keeps a backslash, which may start \x.
func (a *alphabet) fromFirstToken(text []byte) []byte {
	text = bytes.TrimLeft(text, " ")
	text = bytes.TrimPrefix(text, []byte("b'"))
	for len(text) > 0 && text[0] != '\\' && a.separators.Has(text[0]) == 1 {
		text = text[1:]
	}
	return text
}

// hasHexPrefix reports whether the data starts with 0x or \x.
func (l *layout) hasHexPrefix() bool {
	return sniff.HasPrefix(l.first, "0x") || sniff.HasPrefix(l.first, `\x`)
}

// shapeDoubt is for numbers that stand in a few long rows or in nested lists, as a key and its bases might.
func (a *alphabet) shapeDoubt(l *layout) sniff.Doubt {
	const longRow = 128
	if len(l.data) == 0 || a != bitsText && a != decimalText {
		return sniff.Doubt{}
	}
	first := l.data[0].text
	start := bytes.Join(bytes.Fields(l.sample[:min(len(l.sample), 16)]), nil)
	isNested := sniff.HasPrefix(start, "[[") && bytes.Count(l.sample, []byte("[")) > 2
	rows := len(l.data)
	switch {
	case isNested:
		return sniff.Doubt{
			Cause: "all of its nested lists count as key", Advice: "If only a part of them is secret, save that alone.",
		}
	case 1 < rows && rows <= maxTableColumns && a.countTokens(first) >= longRow:
		return rowsDoubt(rows)
	}
	return sniff.Doubt{}
}

func rowsDoubt(rows int) sniff.Doubt {
	cause := fmt.Sprintf("all %d of its rows count as key", rows)
	return sniff.Doubt{Cause: cause, Advice: advisePart}
}
