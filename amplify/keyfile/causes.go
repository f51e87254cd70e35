package keyfile

import (
	"slices"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// These recognise text that people in this field save and that is no key, so that its refusal names the cause.

var (
	errBases = diag.Advise(refuse("its characters look like bases or polarisations, and not like a sifted key"),
		"`amplify link` sifts them, from a table with the columns bit and basis, or state.")
	errRunsInRows = diag.Advise(refuse("it is a table that runs in rows, and not in columns"),
		"Transpose it, or save the key's row alone, without its name.")
)

var (
	basisLetters = sniff.NewCharset("XZHVDARLxzhvdarl")
	basisMarks   = sniff.NewCharset(`01+-/\`)
)

// looksLikeBases reports whether data is letters of bases or states, perhaps with bits beside them.
func looksLikeBases(data []line) bool {
	var letters, marks, all int
	for _, l := range data {
		letters += sniff.Count(l.text, basisLetters.Has)
		marks += sniff.Count(l.text, basisMarks.Has)
		all += len(l.text) - sniff.Count(l.text, bitsText.separators.Has)
	}
	return all >= sniff.MinText && 8*letters >= all && sniff.NearlyAll(letters+marks, all)
}

// runsInRows reports whether text is, after any titles, a few long rows that each start with a name.
func runsInRows(sample []byte) bool {
	lines := bitsText.contentLines(sample)
	named := 0
	for i, l := range lines {
		cells := scan.SplitRow(l.text, scan.SeparatorOf(l.text))
		isLong := len(cells) > max(maxTableColumns, len(lines))
		isCutShort := i == len(lines)-1 && len(sample) == sniff.SampleBytes
		switch {
		case isLong && isNamedRow(cells) && labelLength(l.text) == 0:
			named++
		case named > 0 && isCutShort && len(l.text) < len(lines[i-1].text):
		case named > 0 || i >= maxTitles || isLong && !isNumbering(cells):
			return false
		}
	}
	return named > 0
}

// isNamedRow reports whether only the first cell is a word. A basis is one letter.
func isNamedRow(cells [][]byte) bool {
	isWord := func(cell []byte) bool { return len(cell) > 1 && isName(cell) }
	return isWord(cells[0]) && !slices.ContainsFunc(cells[1:], isWord)
}
