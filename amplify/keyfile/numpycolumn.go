package keyfile

import (
	"cmp"
	"io"
	"math"

	"github.com/privamp/privamp/amplify/internal/scan"
	"github.com/privamp/privamp/internal/diag"
)

// A strided reader gives one column of an array, and consumes the whole array.
type strided struct {
	in      *scan.Window
	width   int   // of a number, in bytes
	left    int64 // numbers
	before  int64 // bytes before the next number
	between int64
	after   int64 // bytes after the last
}

var errArrayCut = refuse("it is cut short: its NumPy header promises more")

func (s *strided) Read(b []byte) (n int, err error) {
	for s.left > 0 && n+s.width <= len(b) {
		if n > 0 && int64(s.in.End-s.in.Start) < s.before+int64(s.width) {
			return n, nil // rather than wait for input
		}
		if s.in.Discard(s.before) > 0 || len(s.in.Peek(s.width)) < s.width {
			return n, errArrayCut
		}
		n += copy(b[n:], s.in.Peek(s.width))
		s.in.Skip(s.width)
		s.before = s.between
		s.left--
	}
	switch {
	case s.left > 0:
		return n, nil
	case s.in.Discard(s.after) > 0:
		return n, errArrayCut
	}
	return n, io.EOF
}

// readColumn reads one field of an array of records, or one column of a matrix.
func (a numpyArray) readColumn(in *scan.Window, o Options) (reading, error) {
	locate := a.matrixColumn
	if a.Names != nil {
		locate = a.recordColumn
	}
	column, t, err := locate(o)
	if err != nil {
		return reading{}, err
	}
	column.in = in
	length := column.left
	numbers := in.Derive(column)
	r, err := a.read(numbers, t, length, o)
	if err := cmp.Or(numbers.Failure(), err); err != nil {
		return reading{}, err
	}
	r.Description += ", column " + o.Column
	return r.from(numbers), nil
}

func (a numpyArray) recordColumn(o Options) (*strided, scan.NumPyType, error) {
	if a.LongAxes() > 1 {
		return nil, scan.NumPyType{}, a.errNoColumns()
	}
	names, fields := a.columns()
	column, err := findColumn(names, len(names), o)
	if err != nil {
		return nil, scan.NumPyType{}, err
	}
	index := fields[column]
	s := &strided{width: a.Types[index].Width, left: a.Length}
	for _, t := range a.Types[:index] {
		s.before += int64(t.Width)
	}
	for _, t := range a.Types[index+1:] {
		s.after += int64(t.Width)
	}
	s.between = s.after + s.before
	return s, a.Types[index], nil
}

// columns returns the names and the indices of a record's fields, without the padding that aligns them.
func (a numpyArray) columns() (names []string, fields []int) {
	for i, name := range a.Names {
		if name != "" || a.Types[i].Kind != 'V' {
			names = append(names, name)
			fields = append(fields, i)
		}
	}
	return names, fields
}

func (a numpyArray) matrixColumn(o Options) (*strided, scan.NumPyType, error) {
	t := a.Types[0]
	if len(a.Shape) != 2 || a.Length == 0 {
		return nil, t, a.errNoColumns()
	}
	rows, columns := a.Shape[0], a.Shape[1]
	index, err := findColumn(nil, int(min(columns, math.MaxInt32)), o)
	if err != nil {
		return nil, t, err
	}
	s := &strided{width: t.Width, left: rows}
	s.before = int64(index) * int64(t.Width)
	s.after = (columns - 1 - int64(index)) * int64(t.Width)
	if a.FortranOrder {
		s.before *= rows
		s.after *= rows
	} else {
		s.between = s.after + s.before
	}
	return s, t, nil
}

func (a numpyArray) errNoColumns() error {
	return diag.Advise(refuse("it is a NumPy array of shape %s, which has no columns", a.ShapeText()),
		"Leave out %s.", diag.Column)
}
