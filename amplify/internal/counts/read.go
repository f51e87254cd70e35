package counts

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/privamp/privamp/internal/diag"
)

// Read reads and checks counts, from JSON or a table.
func Read(r io.Reader) (Counts, error) {
	lists, err := readNumbers(r)
	if err != nil {
		return Counts{}, err
	}
	return lists.counts()
}

// ReadExpected is [Read] for the counts of a model. It rounds those with fractions, and then gives a warning.
func ReadExpected(r io.Reader) (Counts, []diag.Warning, error) {
	lists, err := readNumbers(r)
	if err != nil {
		return Counts{}, nil, err
	}
	rounded := lists.round()
	c, err := lists.counts()
	if err != nil || !rounded {
		return c, nil, err
	}
	warning := diag.Warn(diag.RoundedCounts, "the decoy counts have fractions, as a model's do, "+
		"and are rounded to the nearest whole numbers. A pad needs the counts that were measured.")
	return c, []diag.Warning{warning}, nil
}

func readNumbers(r io.Reader) (numbers, error) {
	const maxBytes = 1 << 20
	text, err := io.ReadAll(io.LimitReader(transform.NewReader(r, unicode.BOMOverride(transform.Nop)), maxBytes+1))
	if err != nil {
		return numbers{}, err
	}
	if len(text) > maxBytes {
		return numbers{}, diag.Invalid("it is far too long for a file of decoy counts")
	}
	if bytes.HasPrefix(bytes.TrimSpace(text), []byte("{")) {
		return readJSON(text)
	}
	return readTable(text)
}

// numbers hold the values of each of [names].
type numbers [len(names)][]float64

// round makes the counts whole, and reports whether that changed any. It leaves negative ones to be refused.
func (lists *numbers) round() (changed bool) {
	for _, list := range lists[2:] {
		for k, value := range list {
			if value > 0 && value != math.Round(value) {
				list[k] = math.Round(value)
				changed = true
			}
		}
	}
	return changed
}

func (lists numbers) counts() (Counts, error) {
	c := Counts{Intensities: lists[0], Probabilities: lists[1]}
	for i, tally := range c.tallies() {
		for _, value := range lists[2+i] {
			if value != math.Floor(value) || math.Abs(value) > maxCount {
				err := diag.Invalid("%s has %.15g, which is no count", names[2+i], value)
				return Counts{}, diag.Advise(err, "A pad needs whole counts. Only a budget takes a model's.")
			}
			*tally = append(*tally, int64(value))
		}
	}
	if err := c.Check(); err != nil {
		return Counts{}, err
	}
	return c, nil
}

func readJSON(text []byte) (lists numbers, err error) {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(text, &fields); err != nil {
		return lists, diag.Invalid("it is not valid JSON: %v", err)
	}
	if inner, ok := fields["counts"]; ok && fields["intensities"] == nil {
		return readJSON(inner)
	}
	for i, name := range names {
		var values []json.Number // which tells null from 0
		if fields[name] == nil {
			return lists, diag.Invalid("%s is missing", name)
		}
		if json.Unmarshal(fields[name], &values) != nil {
			return lists, diag.Invalid("%s is not a list of numbers", name)
		}
		for k, number := range values {
			value, err := number.Float64()
			if err != nil {
				return lists, diag.Invalid("%s has no number for intensity %d", name, k+1)
			}
			lists[i] = append(lists[i], value)
		}
	}
	return lists, nil
}

func readTable(text []byte) (lists numbers, err error) {
	var columns []int // of each field
	var marks decimalMarks
	width, lastTitleCells := 0, 0
	lines := strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(string(text)), "\n")
	for number, line := range lines {
		line = strings.TrimSpace(strings.ToValidUTF8(line, "?"))
		cells := splitCells(strings.TrimLeft(line, "# "))
		isComment := strings.HasPrefix(line, "#") && !errorValue.MatchString(line) || len(cells) == 0
		if columns == nil && isHeader(cells) {
			columns, err = findColumns(cells)
			if err != nil && !isComment {
				return lists, err
			}
			width = len(cells)
			continue
		}
		if isComment {
			continue
		}
		if columns == nil && !startsWithNumber.MatchString(cells[0]) {
			lastTitleCells = len(cells)
			continue
		}
		if columns == nil && lastTitleCells == len(cells) {
			break // a header with other names may have another order
		}
		if columns == nil {
			columns, width = []int{0, 1, 2, 3, 4, 5}, len(names)
		}
		if len(cells) > width || len(cells) <= slices.Max(columns) {
			return lists, diag.Invalid("line %d has %d cells, and must have %d", number+1, len(cells), width)
		}
		for i, column := range columns {
			value, ok := tableNumber(cells[column], i >= 2)
			notPlain := diag.Invalid("line %d: %s is not a plain number", number+1, names[i])
			if !ok {
				return lists, notPlain
			}
			if i >= 2 {
				marks.add(cells[column], notPlain)
			}
			lists[i] = append(lists[i], value)
		}
	}
	if columns == nil {
		return lists, diag.Invalid("it is neither JSON nor a table with the columns %s",
			strings.Join(names[:], ", "))
	}
	return lists, marks.err()
}

// splitCells returns a line's cells, without empty ones at its end.
func splitCells(line string) []string {
	cells := strings.Fields(line)
	for _, separator := range "\t;," {
		reader := csv.NewReader(strings.NewReader(line))
		reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = separator, true, separator != '\t'
		// Fewer commas than a row needs are decimal commas, or part of a title.
		if found, _ := reader.Read(); len(found) > 3 || len(found) > 1 && len(cells) == 1 {
			cells = found
			break
		}
	}
	for i := range cells {
		cells[i] = strings.TrimSpace(cells[i])
	}
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// fieldOf returns the index of the field that a heading names, in any case, in the singular or the plural.
// It returns -1 for any other.
func fieldOf(heading string) int {
	name := strings.NewReplacer(" ", "_", "-", "_").Replace(strings.ToLower(heading))
	plural := strings.Replace(name+"s", "ys", "ies", 1)
	return slices.IndexFunc(names[:], func(field string) bool { return field == name || field == plural })
}

// isHeader reports whether a row names at least half of the fields.
func isHeader(cells []string) bool {
	others := slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return fieldOf(cell) >= 0 })
	return len(cells)-len(others) >= len(names)/2
}

func findColumns(header []string) ([]int, error) {
	columns := make([]int, len(names))
	for i, name := range names {
		isField := func(heading string) bool { return fieldOf(heading) == i }
		columns[i] = slices.IndexFunc(header, isField)
		if columns[i] < 0 || slices.ContainsFunc(header[columns[i]+1:], isField) {
			return nil, diag.Invalid("the header must name %s once", name)
		}
	}
	return columns, nil
}

var (
	errorValue       = regexp.MustCompile(`^#(N/A|[A-Z/0]+[!?])`) // of a spreadsheet
	startsWithNumber = regexp.MustCompile(`^[-+]?[.,]?\d`)
	groupedForm      = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	fractionForm     = regexp.MustCompile(`^[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?%?$`)
)

func tableNumber(cell string, isCount bool) (value float64, ok bool) {
	if isCount && strings.HasSuffix(cell, "%") || !fractionForm.MatchString(cell) {
		return 0, false
	}
	number, isPercent := strings.CutSuffix(cell, "%")
	value, err := strconv.ParseFloat(strings.Replace(number, ",", ".", 1), 64)
	if isPercent {
		value /= 100
	}
	return value, err == nil
}

// decimalMarks follows the points and the commas in counts. 1.000 may be one or a thousand, so it is refused unless
// another count shows that the point starts a fraction.
type decimalMarks [2]struct {
	doubt     error
	isDecimal bool
}

func (m *decimalMarks) add(count string, ifInDoubt error) {
	for i, mark := range []string{".", ","} {
		switch {
		case !strings.Contains(count, mark):
		case groupedForm.MatchString(count):
			m[i].doubt = cmp.Or(m[i].doubt, ifInDoubt)
		case !strings.ContainsAny(count, "eE") && !strings.HasSuffix(strings.TrimRight(count, "0"), mark):
			m[i].isDecimal = true
		}
	}
}

func (m *decimalMarks) err() error {
	for _, mark := range m {
		if mark.doubt != nil && !mark.isDecimal {
			return mark.doubt
		}
	}
	return nil
}
