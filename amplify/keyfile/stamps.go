package keyfile

import (
	"bytes"

	"github.com/privamp/privamp/internal/sniff"
)

// A logger may put a time or a counter on each line of hex. Those are valid hex too, so they are told
// by what random digits would hardly ever do.

// hasStamps reports whether the first or the last field of the lines is not random hex.
func hasStamps(data []line) bool {
	var firsts, lasts fieldColumn
	for _, l := range completeLines(data) {
		fields := bytes.FieldsFunc(l.text, func(r rune) bool { return fieldSeparators.Has(byte(r)) == 1 })
		n := len(fields)
		if n < 2 {
			return false
		}
		firsts.add(fields[0], fields[1])
		lasts.add(fields[n-1], fields[n-2])
	}
	return firsts.isStamp() || lasts.isStamp()
}

var (
	fieldSeparators  = sniff.NewCharset(" \t,;\"'[](){}")
	stampPunctuation = sniff.NewCharset(":-")
)

// A fieldColumn sums up the fields that stand at one end of each line.
type fieldColumn struct {
	rows           int
	digits         int  // decimal ones
	letters        int  // of hex
	punctuated     int  // rows whose field has one or two ':' or '-', unlike the field beside it
	previous, step uint // the last field as a number, and its rise in the second row
	steady         int  // among the first counterRows rows, those that rose by that step
}

const (
	stampDigits = 60 // random digits of hex are all decimal with probability 2^-40
	counterRows = 7  // random bytes rise by one step with probability below 2^-40
)

func (c *fieldColumn) add(field, neighbour []byte) {
	field = field[hexText.prefixLength(field):]
	if c.rows < counterRows && len(field) > 1 {
		c.addStep(field)
	}
	c.rows++
	c.digits += sniff.Count(field, sniff.IsDigit)
	c.letters += sniff.Count(field, sniff.IsHexLetter)
	marks := sniff.Count(field[1:max(1, len(field)-1)], stampPunctuation.Has)
	if 1 <= marks && marks <= 2 && marks != sniff.Count(neighbour, stampPunctuation.Has) {
		c.punctuated++
	}
}

func (c *fieldColumn) addStep(field []byte) {
	var value uint
	for _, digit := range field {
		nibble, _ := sniff.HexDigit(digit)
		value = value<<4 | nibble
	}
	rise := value - c.previous
	c.previous = value
	if c.rows == 1 {
		c.step = rise
	}
	if c.rows > 0 {
		c.steady += int(sniff.IsZero(uint64(rise^c.step)) &^ sniff.IsZero(uint64(rise)))
	}
}

func (c *fieldColumn) isStamp() bool {
	isEnoughToTell := c.digits >= stampDigits || c.punctuated == c.rows
	return isEnoughToTell && c.letters == 0 || c.steady == counterRows-1
}
