package blockfile

import (
	"bytes"
	"math"
	"slices"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/sniff"
)

// A column says where its cell is in a row, and how that is written.
type column struct {
	index  int
	binary *sniff.NumberType // nil for text
}

// columns are nil if they are absent or not wanted.
type columns struct {
	bit, basis, state, pulse, intensity *column
	namesIntensity                      bool
}

// find takes the names in a header.
func (c *columns) find(names [][]byte, needsIntensity bool) error {
	c.namesIntensity = slices.ContainsFunc(names, func(name []byte) bool { return isWord(name, "intensity") })
	for _, wanted := range []struct {
		name   string
		column **column
	}{{"bit", &c.bit}, {"basis", &c.basis}, {"state", &c.state}, {"pulse", &c.pulse}, {"intensity", &c.intensity}} {
		for i, name := range names {
			if !isWord(name, wanted.name) || wanted.column == &c.intensity && !needsIntensity {
				continue
			}
			if *wanted.column != nil {
				return refuse("Rename all but one.", "several columns are named %s", wanted.name)
			}
			*wanted.column = &column{index: i}
		}
	}
	switch {
	case c.state != nil && (c.bit != nil || c.basis != nil):
		return refuse("Keep either state, or bit and basis.", "it has both state and bit or basis, which may disagree")
	case c.state == nil && c.bit == nil && c.basis == nil:
		return errNoColumns
	case c.state == nil && (c.bit == nil || c.basis == nil):
		return refuse("Sifting needs both.", "it has only one of the columns bit and basis")
	case needsIntensity && c.intensity == nil:
		return refuse("With decoys, the first party's table gives each pulse's intensity.", "it has no column intensity")
	}
	return nil
}

var errNoColumns = refuse(adviseTable, "it has neither the columns bit and basis, nor the column state")

// isWord ignores case. It reads only the length of a bit or a state, since no word is that short.
func isWord(cell []byte, word string) bool {
	return len(cell) == len(word) && bytes.EqualFold(cell, []byte(word))
}

// whole returns a cell's number, and 1 if that is whole and from 0 to 2^63-1.
func (c *column) whole(cell []byte) (n uint64, ok uint) {
	var negative uint
	if c.binary == nil {
		numeral := scan.ParseNumeral(cell)
		negative = numeral.Negative
		n, ok = numeral.Whole()
	} else {
		negative, n, ok = scan.WholeOf(*c.binary, sniff.ReadUnit(cell, c.binary.BigEndian))
	}
	return n, ok &^ negative &^ uint(n>>63)
}

// real returns a cell's number, or NaN. Text may have a decimal comma.
func (c *column) real(cell []byte) float64 {
	switch {
	case c.binary != nil:
		return scan.RealOf(*c.binary, sniff.ReadUnit(cell, c.binary.BigEndian))
	case len(cell) > scan.HeadBytes:
		return math.NaN()
	}
	return scan.ParseNumeral(bytes.Replace(cell, []byte(","), []byte("."), 1)).Real()
}

// symbol returns a cell's one character. A number that is 0 or 1 gives that digit, and anything else a zero byte.
func (c *column) symbol(cell []byte) byte {
	if len(cell) == 1 && c.binary == nil {
		return cell[0]
	}
	return c.digit(cell)
}

func (c *column) digit(cell []byte) byte {
	n, ok := c.whole(cell)
	return byte(scan.ChooseBits(ok&sniff.IsZero(n>>1), '0'+n, 0))
}
