package keyfile

import (
	"bytes"
	"slices"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/sniff"
)

// Text can have columns that are not part of the key: the other columns of a table, the decimals of a
// number, or the offsets of a dump. Read as digits, they would add bits that are not secret.

// checkUnambiguous refuses text that fits an alphabet, but is not one string or uses only some digits.
func (a *alphabet) checkUnambiguous(l *layout) error {
	isElided := func(l line) bool { return bytes.Contains(l.text, []byte("...")) }
	hasColumns := namesColumns(l.titles, l.data[0]) || a.hasFewColumns(l.data) || hasDecimalCommas(l.data) ||
		a.hasUnevenCells(l)
	switch {
	case slices.ContainsFunc(l.data, isElided):
		return refuse("the array was printed with ..., so most of the key is missing; save it with numpy.save")
	case hasColumns && l.picked:
		return refuse("each of its values has several parts, as a number with a decimal comma does")
	case hasColumns:
		return surveyTable(l.sample, "").errSeveralColumns()
	case a == decimalText && hasSplitNumbers(l.data):
		return refuse("some of its lines have one number and some have more, as with separators of thousands")
	case a != hexText:
		return nil
	}
	if err := whyNotHex(&l.census); err != nil && !l.hasHexPrefix() {
		return err
	}
	if hasStamps(l.data) {
		return refuse("each line has a time or a counter beside its hex, and those are not secret; cut them off")
	}
	return nil
}

// checkDump refuses a hex dump, even if the form was named.
func (a *alphabet) checkDump(l *layout) error {
	if a == hexText && hasOffsets(l.data, l.first) {
		return refuse("it is a dump, whose offsets are not part of the key; make it again without them, as xxd -p does")
	}
	return nil
}

// namesColumns reports whether the last title has several cells, and the first row has as many.
func namesColumns(titles []line, firstRow line) bool {
	if len(titles) == 0 {
		return false
	}
	names := countCells(titles[len(titles)-1].text)
	return names > 1 && names == countCells(firstRow.text)
}

// maxTableColumns is the most that rows without a header may have, and still be taken for a table.
const maxTableColumns = 7

var cellSeparators = sniff.NewCharset(",;\t")

// countCells returns the number of cells in a row that are not empty.
func countCells(row []byte) (n int) {
	isSeparator := func(r rune) bool { return cellSeparators.Has(byte(r)) == 1 }
	for cell := range bytes.FieldsFuncSeq(row, isSeparator) {
		if len(bytes.Trim(cell, `" `)) > 0 {
			n++
		}
	}
	return n
}

// hasFewColumns reports whether every line has the same small number of tokens: two or three, or up to
// seven single digits or samples. Lines with more are taken for one string that was wrapped.
func (a *alphabet) hasFewColumns(data []line) bool {
	if len(data) < 2 {
		return false
	}
	maxColumns := 3
	if a == decimalText || a.firstTokenDigits(data[0].text) == 1 {
		maxColumns = maxTableColumns
	}
	columns := a.countTokens(data[0].text)
	if columns < 2 || columns > maxColumns {
		return false
	}
	for _, l := range completeLines(data) {
		if a.countTokens(l.text) != columns {
			return false
		}
	}
	return true
}

// hasUnevenCells reports whether hex or base64 is a table whose first two cells differ in length.
func (a *alphabet) hasUnevenCells(l *layout) bool {
	if l.picked || a != hexText && a != base64Text || len(l.data) < 2 {
		return false
	}
	t := surveyTable(l.sample, "")
	if t.separator == ' ' || !t.isPlain() {
		return false
	}
	cells := scan.SplitRow(l.data[1].text, t.separator)
	return len(cells) > 1 && len(cells[0]) != len(cells[1])
}

// hasSplitNumbers reports whether a column of numbers has some that fall into parts, such as 2,747.
func hasSplitNumbers(data []line) bool {
	const maxParts = 4
	most := 0
	for _, l := range data {
		most = max(most, decimalText.countTokens(l.text))
	}
	return len(data) >= sniff.MinText && 1 < most && most <= maxParts
}

// hasDecimalCommas reports whether the lines are numbers such as 1,0 or 0,00.
func hasDecimalCommas(data []line) bool {
	if len(data) < sniff.MinText {
		return false
	}
	for _, l := range data {
		number := bytes.Trim(l.text, `" `)
		if len(number) < 3 {
			continue
		}
		decimals := number[2:]
		if number[1] != ',' || sniff.Count(decimals, sniff.IsZeroDigit) != len(decimals) {
			return false
		}
	}
	return bytes.Contains(data[0].text, []byte(",0"))
}

// hasOffsets reports whether hex is a dump: it starts with 0000, and its first three lines start with 00.
// first is the first line from its first token on.
func hasOffsets(data []line, first []byte) bool {
	if len(data) < 2 || hexText.countTokens(data[0].text) < 2 || hexText.firstTokenDigits(data[0].text) < 4 {
		return false
	}
	lines := completeLines(data)
	lines = lines[:min(3, len(lines))]
	zeros := 0 // summed, since a branch on one line would depend on its digits
	for _, l := range lines {
		text := bytes.TrimLeft(l.text, " ")
		zeros += sniff.Count(text[:min(2, len(text))], sniff.IsZeroDigit)
	}
	return zeros == 2*len(lines) && sniff.HasPrefix(first, "0000")
}
