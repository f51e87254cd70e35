package blockfile

import (
	"bytes"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

const maxRecordBytes = sniff.SampleBytes

// A field is the place of a column in a record.
type field struct {
	scan.NumPyType
	index, offset int
}

func (b *builder) readRecords(in *scan.Window) error {
	array, err := scan.ReadNumPyHeader(in)
	if err != nil {
		return err
	}
	fields, recordBytes, err := b.findFields(array)
	if err != nil {
		return err
	}
	cells := make([][]byte, len(array.Types))
	for done := range array.Length {
		record := in.Peek(recordBytes)
		if len(record) < recordBytes {
			return refuse("Save it again.", "it is cut short after %d of its %d records", done, array.Length)
		}
		for i := range fields {
			cells[fields[i].index] = fields[i].cell(record)
		}
		if err := b.add(cells); err != nil {
			return diag.Within(err, "record %d", done+1)
		}
		in.Skip(recordBytes)
	}
	if len(in.Peek(1)) > 0 {
		return refuse("Save one array to each file.", "there is more after its NumPy array")
	}
	return nil
}

// findFields sets the builder's columns, and returns their fields. A header lists padding as fields without names.
func (b *builder) findFields(array *scan.NumPyArray) (fields []field, recordBytes int, err error) {
	const advice = "Save an array of one dimension, with named fields that are numbers, bools or strings."
	if array.Names == nil || array.LongAxes() > 1 {
		return nil, 0, refuse(advice, "it is a NumPy array, but not a list of plain records")
	}
	var names [][]byte
	var offsets []int
	for i, t := range array.Types {
		names = append(names, []byte(array.Names[i]))
		offsets = append(offsets, recordBytes)
		recordBytes += t.Width
		if recordBytes > maxRecordBytes {
			return nil, 0, refuse("Leave out the long fields.", "each record has more than %d bytes", maxRecordBytes)
		}
	}
	if err := b.find(names, b.levels != nil); err != nil {
		return nil, 0, err
	}
	for _, c := range []*column{b.bit, b.basis, b.state, b.pulse, b.intensity} {
		if c == nil {
			continue
		}
		t := array.Types[c.index]
		isHalfFloat := t.Float && t.Width == 2
		switch {
		case t.IsNumber() && !isHalfFloat:
			c.binary = &t.NumberType
		case t.Kind != 'S' && t.Kind != 'U':
			return nil, 0, refuse(advice, "its field %s is not a bool, an integer, a float32, a float64 or a string",
				array.Names[c.index])
		}
		fields = append(fields, field{t, c.index, offsets[c.index]})
	}
	return fields, recordBytes, nil
}

// cell returns the field's number, or its string with one byte for each character. It may overwrite the field.
func (f *field) cell(record []byte) []byte {
	cell := record[f.offset:][:f.Width]
	switch f.Kind {
	case 'S':
		return bytes.TrimRight(cell, "\x00")
	case 'U':
		for i := range f.Width / 4 {
			c := sniff.ReadUnit(cell[4*i:][:4], f.BigEndian)
			cell[i] = byte(scan.ChooseBits(sniff.IsZero(c>>7), c, 0x80))
		}
		return bytes.TrimRight(cell[:f.Width/4], "\x00")
	}
	return cell
}
