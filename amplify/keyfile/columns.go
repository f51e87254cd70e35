package keyfile

import "bytes"

// Text can have columns that are not part of the key: the other columns of a table, the decimals of a
// number, or the offsets of a dump. Read as digits, they would add bits that are not secret.

// namesColumns reports whether the last title has several cells, and the first row has as many.
func namesColumns(titles []line, firstRow line) bool {
	if len(titles) == 0 {
		return false
	}
	names := countCells(titles[len(titles)-1].text)
	return names > 1 && names == countCells(firstRow.text)
}

var cellSeparators = newCharset(",;\t")

// countCells returns the number of cells in a row that are not empty.
func countCells(row []byte) (n int) {
	isSeparator := func(r rune) bool { return cellSeparators.has(byte(r)) == 1 }
	for cell := range bytes.FieldsFuncSeq(row, isSeparator) {
		if len(bytes.Trim(cell, `" `)) > 0 {
			n++
		}
	}
	return n
}

// hasFewColumns reports whether every line has the same small number of tokens: two or three, or up to
// seven single digits. Lines with more are taken for one string that was wrapped.
func (a *alphabet) hasFewColumns(data []line) bool {
	if len(data) < 2 {
		return false
	}
	maxColumns := 3
	if a.firstTokenDigits(data[0].text) == 1 {
		maxColumns = 7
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

// hasDecimalCommas reports whether the lines are numbers such as 1,0 or 0,00.
func hasDecimalCommas(data []line) bool {
	if len(data) < minText {
		return false
	}
	for _, l := range data {
		number := bytes.Trim(l.text, `" `)
		if len(number) < 3 {
			continue
		}
		decimals := number[2:]
		if number[1] != ',' || count(decimals, isZeroDigit) != len(decimals) {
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
		zeros += count(text[:min(2, len(text))], isZeroDigit)
	}
	return zeros == 2*len(lines) && hasPrefix(first, "0000")
}
