package blockfile

import (
	"cmp"
	"io"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
	"github.com/privamp/privamp/internal/system/memory"
)

// A Table has one item for each row in each list. A list is nil if its column is absent or not wanted.
type Table struct {
	Bits        []uint8
	Bases       []uint8 // 0 is the key's
	Intensities []uint8 // 0 is the brightest
	Pulses      []int64 // strictly increasing, and not negative

	HasIntensity bool // the column is there, wanted or not
}

// Clear zeroes the lists.
func (t Table) Clear() {
	clear(t.Bits)
	clear(t.Bases)
	clear(t.Intensities)
	clear(t.Pulses)
}

// ReadDetections reads a table as text, or as a NumPy array of records. intensities is nil unless the table must have
// that column. No branch or address depends on a bit, and no error quotes a cell.
func ReadDetections(r io.Reader, intensities []float64) (Table, error) {
	levels, err := newLevels(intensities)
	if err != nil {
		return Table{}, err
	}
	in := scan.NewWindow(r)
	defer in.Clear()
	b := &builder{levels: levels, bases: anyAlphabet, maxRows: maxRows}
	err = b.read(in)
	if err := cmp.Or(in.Failure(), err); err != nil {
		b.Clear()
		return Table{}, err
	}
	b.HasIntensity = b.namesIntensity
	return b.Table, nil
}

func refuse(advice, format string, a ...any) error {
	return diag.Advise(diag.Errorf(diag.ErrKeyRefused, format, a...), advice)
}

const adviseTable = "Save the detections as CSV with a header, or as NumPy records."

var errNoRows = refuse("Check that the detections were saved to it.", "it has no rows")

// A builder makes a table, row by row.
type builder struct {
	Table
	columns
	levels  *levels  // or nil
	bases   alphabet // those that fit every basis so far
	maxRows int
}

func (b *builder) read(in *scan.Window) (err error) {
	sample := in.Sample()
	encoding, isText := sniff.TextEncoding(sample)
	switch {
	case len(sample) == 0:
	case sniff.IsNumPy(sample):
		err = b.readRecords(in)
	case isText:
		text := in.Derive(&scan.ASCIIReader{In: in, Encoding: encoding})
		err = b.readText(text)
		err = cmp.Or(text.Failure(), err)
	default:
		err = refuse(adviseTable, "it is binary data, and not a table of detections")
	}
	if err != nil {
		return err
	}
	if len(b.Bits) == 0 {
		return errNoRows
	}
	return b.levels.checkIndices(b.Intensities)
}

// add appends a row.
func (b *builder) add(cells [][]byte) error {
	if len(b.Bits) == cap(b.Bits) {
		if err := b.grow(); err != nil {
			return err
		}
	}
	if err := b.addBitAndBasis(cells); err != nil {
		return err
	}
	if b.intensity != nil {
		index, err := b.levels.indexOf(b.intensity, cells[b.intensity.index])
		if err != nil {
			return err
		}
		b.Intensities = append(b.Intensities, index)
	}
	if b.pulse != nil {
		return b.addPulse(cells[b.pulse.index])
	}
	return nil
}

const maxRows = 1 << 30

// grow makes room for more rows. It never leaves that to append, which would leave copies of the bits behind.
func (b *builder) grow() error {
	const advice = "Split it into several blocks."
	const leastRows, mostRowBytes = 1 << 12, 3 + 8
	if len(b.Bits) == b.maxRows {
		return refuse(advice, "the table has more than %d rows", b.maxRows)
	}
	rowBytes := int64(mostRowBytes)
	if b.pulse == nil {
		rowBytes -= 8
	}
	wanted := min(max(leastRows, 2*len(b.Bits)), b.maxRows)
	rows := int(memory.Allowed(int64(wanted)*rowBytes, 0) / rowBytes)
	if rows <= len(b.Bits) {
		return diag.Advise(diag.Errorf(diag.ErrMemory, "there is no memory for more than %d rows", len(b.Bits)), advice)
	}
	b.Bits = moved(b.Bits, rows)
	b.Bases = moved(b.Bases, rows)
	if b.intensity != nil {
		b.Intensities = moved(b.Intensities, rows)
	}
	if b.pulse != nil {
		b.Pulses = moved(b.Pulses, rows)
	}
	return nil
}

func moved[T any](list []T, capacity int) []T {
	defer clear(list)
	return append(make([]T, 0, capacity), list...)
}
