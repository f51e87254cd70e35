package keyfile

import (
	"bytes"
	"crypto/subtle"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// A table is what a sample shows of text in rows and columns:
//
//	Link report      titles, settings and comments
//	time,bit         the header, which may be a comment too
//	0.0,1            the rows
//	0.5,0
type table struct {
	separator byte
	cells     int      // in a row
	columns   int      // the same, without empty cells at the end
	names     []string // one for each column, or nil without a header
	start     int      // the offset of the first row in the sample
	rows      int      // in the sample
	irregular int      // of those, how many have another number of cells
}

// surveyTable finds the shape of a table. A line with a cell equal to wantedName can be the header,
// whatever it looks like.
func surveyTable(sample []byte, wantedName string) *table {
	sample = withRowsJoined(sample)
	defer clear(sample)
	lines := completeLines(bitsText.contentLines(sample))
	if len(lines) == 0 {
		return new(table)
	}
	body := lines[len(lines)/2:] // which is past any titles
	t := &table{separator: scan.SeparatorOf(body[0].text)}
	first := scan.SplitRow(body[0].text, t.separator)
	t.cells, t.columns = len(first), len(scan.WithoutEmptyEnd(first))

	t.findHeader(sample[:body[0].start], t.wordyColumns(body), wantedName)
	t.columns = max(t.columns, len(t.names))

	for _, l := range lines {
		if l.start >= t.start {
			t.rows++
			if !t.fits(len(scan.SplitRow(l.text, t.separator))) {
				t.irregular++
			}
		}
	}
	return t
}

// findHeader sets names and start from the lines that come before the first row of data.
func (t *table) findHeader(top []byte, wordy []bool, wantedName string) {
	end := 0
	hasHeader := false
	for text := range bytes.Lines(top) {
		end += len(text)
		row := scan.WithoutEmptyEnd(scan.SplitRow(bytes.TrimLeft(text, "# "), t.separator))
		isFullRow := t.columns <= len(row) && len(row) <= t.cells
		content := bytes.TrimSpace(text)
		isComment := sniff.HasPrefix(content, "#") && !scan.SpreadsheetError.Match(content)
		switch {
		case isComment && isFullRow && !hasHeader:
			t.names = namesOf(row)
		case isComment, len(row) == 0:
		case len(row) >= t.columns && hasCell(row, wantedName):
			t.names, t.start, hasHeader = namesOf(row[:min(len(row), t.cells)]), end, true
		case isFullRow && isNumbering(row):
			t.names, t.start, hasHeader = namesOf(row), end, true
		case hasHeader && sniff.Count(text, sniff.IsDigit)+sniff.Count(text, sniff.IsWordLetter) == 0:
			// dashes, for no units
			t.start = end
		case !hasName(row, wordy):
			return
		case isFullRow && !slices.ContainsFunc(row, isNumber):
			// A row of units may follow the header, and settings may come before it.
			if wantedName == "" || indexOfName(t.names, wantedName) < 0 {
				t.names = namesOf(row)
			}
			t.start, hasHeader = end, true
		case !hasHeader || len(row) > t.cells: // other rows may be data with a typo
			t.start = end
		}
	}
}

// keepDamagedRow takes back a last row of titles that starts with a number such as 1e-09. It is a row of data with a
// damaged cell, which has passed for a row of units.
func (t *table) keepDamagedRow(sample []byte) {
	titles := bytes.TrimSuffix(sample[:t.start], []byte("\n"))
	start := bytes.LastIndexByte(titles, '\n') + 1
	cells := scan.SplitRow(titles[start:], t.separator)
	if len(cells) == 0 {
		return
	}
	if n := scan.ParseNumeral(cells[0]); n.HasExponent && !math.IsNaN(n.Real()) {
		t.start = start
	}
}

// fits reports whether a row may have so many cells.
func (t *table) fits(cells int) bool { return cells == t.cells || cells == t.columns }

// wordyColumns says which columns hold words in their rows too, such as the letter of a basis.
func (t *table) wordyColumns(body []line) []bool {
	const enoughRows = 64
	wordy := make([]bool, t.cells)
	for _, l := range body[:min(len(body), enoughRows)] {
		for i, cell := range scan.SplitRow(l.text, t.separator) {
			if i < len(wordy) && isName(cell) {
				wordy[i] = true
			}
		}
	}
	return wordy
}

// hasName reports whether a row has a name where the rows of data have none.
func hasName(row [][]byte, wordy []bool) bool {
	for i, cell := range row {
		if isName(cell) && (len(row) < len(wordy) || i >= len(wordy) || !wordy[i]) {
			return true
		}
	}
	return false
}

func hasCell(row [][]byte, text string) bool {
	isText := func(cell []byte) bool { return subtle.ConstantTimeCompare(cell, []byte(text)) == 1 }
	return text != "" && slices.ContainsFunc(row, isText)
}

func isNumber(cell []byte) bool {
	return sniff.Count(cell, sniff.IsWordLetter) == 0 && sniff.Count(cell, sniff.IsDigit) > 0
}

// isNumbering recognises the header that pandas gives to unnamed columns: ",0" or "0,1,2".
func isNumbering(row [][]byte) bool {
	if len(row[0]) == 0 {
		row = row[1:]
	} else if len(row) < 3 {
		return false // they could be bits
	}
	matches := 0 // summed, since a branch on one cell would depend on its digits
	for i, cell := range row {
		number := strconv.Itoa(i)
		matches += subtle.ConstantTimeCompare(cell, []byte(number))
	}
	return matches == len(row)
}

// isName reports whether a cell is words, and so neither a number, hex nor a long string of base64.
func isName(cell []byte) bool {
	const maxNameBytes, maxHumps = 64, 2
	isForeign := func(c byte) uint { return sniff.IsWordLetter(c) &^ sniff.IsHexLetter(c) &^ bitLookalikes.Has(c) }
	if sniff.Count(cell, isForeign) == 0 || len(cell) > maxNameBytes || longestRun(cell) > maxWord {
		return false
	}
	isValue := startsLikeData(cell) || startsWithHexNumber(cell)
	isMissing := missingValue.Match(cell) || scan.SpreadsheetError.Match(cell)
	return !isValue && !isMissing && humps(cell) <= maxHumps
}

func namesOf(row [][]byte) (names []string) {
	for _, cell := range row {
		names = append(names, string(cell))
	}
	return names
}

// isPlain reports whether the text is beyond doubt a table with several columns.
func (t *table) isPlain() bool {
	const minRows = 4
	mayBeGroups := t.separator == ' ' && t.names == nil && t.columns > maxTableColumns
	return t.columns > 1 && t.rows >= minRows && t.irregular == 0 && !mayBeGroups
}

func (t *table) errSeveralColumns() error {
	return adviseColumn(refuse("it is a table with several columns: %s", listColumns(t.names, t.columns)))
}

// listColumns gives each column's number, and its name unless that could be a part of a key.
func listColumns(names []string, columns int) string {
	const maxListed = 20
	var items []string
	for i := range min(columns, maxListed) {
		item := strconv.Itoa(i + 1)
		if i < len(names) && isName([]byte(names[i])) {
			item += " (" + strings.ToValidUTF8(names[i], "?") + ")"
		}
		items = append(items, item)
	}
	if columns > maxListed {
		items = append(items, fmt.Sprintf("and %d more", columns-maxListed))
	}
	return strings.Join(items, ", ")
}

// findColumn returns the index of the column that the options name.
func findColumn(names []string, columns int, o Options) (int, error) {
	index, isNumber := o.columnNumber()
	if !isNumber {
		index = indexOfName(names, scan.AsASCII(o.Column))
	}
	if index < 0 || index >= columns {
		return 0, adviseColumn(refuse("it has no column %q, only %s", o.Column, listColumns(names, columns)))
	}
	if !isNumber && slices.Contains(names[index+1:], names[index]) {
		err := refuse("it has several columns named %q: %s", o.Column, listColumns(names, columns))
		return 0, diag.Advise(err, "Give %s the number of one.", diag.Column)
	}
	return index, nil
}

// indexOfName ignores case, unless that is needed to tell two names apart. It returns -1 if none fits.
func indexOfName(names []string, wanted string) int {
	if index := slices.Index(names, wanted); index >= 0 {
		return index
	}
	isWanted := func(name string) bool { return strings.EqualFold(name, wanted) }
	index := slices.IndexFunc(names, isWanted)
	if slices.ContainsFunc(names[index+1:], isWanted) {
		return -1
	}
	return index
}
