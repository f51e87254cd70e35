package keyfile

import (
	"cmp"
	"io"
	"math"

	"github.com/privamp/privamp/internal/diag"
)

// A strided reader gives one column of an array, and consumes the whole array.
type strided struct {
	in      *window
	width   int   // of a number, in bytes
	left    int64 // numbers
	before  int64 // bytes before the next number
	between int64
	after   int64 // bytes after the last
}

var errArrayCut = refuse("it is cut short: its NumPy header promises more")

func (s *strided) Read(b []byte) (n int, err error) {
	for s.left > 0 && n+s.width <= len(b) {
		if n > 0 && int64(s.in.end-s.in.start) < s.before+int64(s.width) {
			return n, nil // rather than wait for input
		}
		if s.in.discard(s.before) > 0 || len(s.in.peek(s.width)) < s.width {
			return n, errArrayCut
		}
		n += copy(b[n:], s.in.peek(s.width))
		s.in.skip(s.width)
		s.before = s.between
		s.left--
	}
	switch {
	case s.left > 0:
		return n, nil
	case s.in.discard(s.after) > 0:
		return n, errArrayCut
	}
	return n, io.EOF
}

// readColumn reads one field of an array of records, or one column of a matrix.
func (a *numpyArray) readColumn(in *window, o Options) (reading, error) {
	locate := a.matrixColumn
	if a.names != nil {
		locate = a.recordColumn
	}
	column, t, err := locate(o)
	if err != nil {
		return reading{}, err
	}
	column.in = in
	length := column.left
	numbers := in.derive(column)
	r, err := a.read(numbers, t, length, o)
	if err := cmp.Or(numbers.failure(), err); err != nil {
		return reading{}, err
	}
	r.Description += ", column " + o.Column
	return r.from(numbers), nil
}

func (a *numpyArray) recordColumn(o Options) (*strided, numpyType, error) {
	if a.longAxes() > 1 {
		return nil, numpyType{}, a.errNoColumns()
	}
	index, err := findColumn(a.names, len(a.names), o)
	if err != nil {
		return nil, numpyType{}, err
	}
	s := &strided{width: a.types[index].Width, left: a.length}
	for _, t := range a.types[:index] {
		s.before += int64(t.Width)
	}
	for _, t := range a.types[index+1:] {
		s.after += int64(t.Width)
	}
	s.between = s.after + s.before
	return s, a.types[index], nil
}

func (a *numpyArray) matrixColumn(o Options) (*strided, numpyType, error) {
	t := a.types[0]
	if len(a.shape) != 2 || a.length == 0 {
		return nil, t, a.errNoColumns()
	}
	rows, columns := a.shape[0], a.shape[1]
	index, err := findColumn(nil, int(min(columns, math.MaxInt32)), o)
	if err != nil {
		return nil, t, err
	}
	s := &strided{width: t.Width, left: rows}
	s.before = int64(index) * int64(t.Width)
	s.after = (columns - 1 - int64(index)) * int64(t.Width)
	if a.fortranOrder {
		s.before *= rows
		s.after *= rows
	} else {
		s.between = s.after + s.before
	}
	return s, t, nil
}

func (a *numpyArray) errNoColumns() error {
	return diag.Advise(refuse("it is a NumPy array of shape %s, which has no columns", a.shapeText()),
		"Leave out %s.", diag.Column)
}
