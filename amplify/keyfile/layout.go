package keyfile

import (
	"bytes"
	"slices"
)

// A layout describes a sample of text, as read in one alphabet:
//
//	# made on Monday     comments and blank lines, which are ignored
//	Key for link 7       up to maxTitles titles
//	key = "9f86d081      an optional label, then the data
//	       884c7d65"
type layout struct {
	start   int    // the offset of the data in the sample
	first   []byte // the first line of data, from its first token on
	census  census // of the data
	titled  bool   // a title or a label comes before the data
	columns bool   // the data is a table with several columns
	offsets bool   // each line starts with an offset, as in a hex dump
	elided  bool   // "..." replaces part of the data
}

// layout examines a sample, on the assumption that its data is written in a.
func (a *alphabet) layout(sample []byte) *layout {
	lines := a.contentLines(sample)
	if len(lines) == 0 {
		return new(layout)
	}
	titleCount := a.countTitles(lines)
	titles, data := lines[:titleCount], lines[titleCount:]
	namedColumns := namesColumns(titles, data[0])

	label := labelLength(data[0].text)
	data[0] = data[0].from(label)
	first := a.fromFirstToken(data[0].text)

	return &layout{
		start:   data[0].start,
		first:   first,
		census:  censusOf(data),
		titled:  len(titles) > 0 || label > 0,
		columns: namedColumns || a.hasFewColumns(data) || hasDecimalCommas(data),
		offsets: a == hexText && hasOffsets(data, first),
		elided:  slices.ContainsFunc(data, isElided),
	}
}

// fromFirstToken drops the separators at the start of a line, and the b' of a Python literal.
// It keeps a backslash, which may start \x.
func (a *alphabet) fromFirstToken(text []byte) []byte {
	text = bytes.TrimLeft(text, " ")
	text = bytes.TrimPrefix(text, []byte("b'"))
	for len(text) > 0 && text[0] != '\\' && a.separators.has(text[0]) == 1 {
		text = text[1:]
	}
	return text
}

// hasHexPrefix reports whether the data starts with 0x or \x.
func (l *layout) hasHexPrefix() bool { return hasPrefix(l.first, "0x") || hasPrefix(l.first, `\x`) }

func censusOf(lines []line) (n census) {
	for _, l := range lines {
		n.add(l.text)
	}
	return n
}

func isElided(l line) bool { return bytes.Contains(l.text, []byte("...")) }
