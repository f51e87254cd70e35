package scan

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/privamp/privamp/internal/sniff"
)

// A record's field has a name, a type and perhaps a shape of its own: ('gate', '<f8', (2,)).
const (
	typePattern   = `['"]([<>|])([biufcmMSUV])(\d{1,6})(?:\[\w+\])?['"]`
	recordPattern = `\(['"]([^'"]*)['"],\s*` + typePattern + `(?:,\s*\(([\d\s,L]*)\))?\)`
)

var (
	descrField   = regexp.MustCompile(`['"]descr['"]:\s*` + typePattern)
	recordsField = regexp.MustCompile(`['"]descr['"]:\s*\[(?:` + recordPattern + `[,\s]*)+\]`)
	recordField  = regexp.MustCompile(recordPattern)
	orderField   = regexp.MustCompile(`['"]fortran_order['"]:\s*(True|False)`)
	shapeField   = regexp.MustCompile(`['"]shape['"]:\s*\(([\d\s,L]*)\)`)
	integer      = regexp.MustCompile(`\d+`)
)

// A NumPyType is the type of an array or of a field. Its Width is in bytes, whatever its Kind.
type NumPyType struct {
	sniff.NumberType
	Kind byte // NumPy's letter: b for a bool, S and U for strings, V for padding or for a field with a shape
}

// IsNumber reports whether the type is a bool, an integer or a float, of at most 64 bits.
func (t NumPyType) IsNumber() bool {
	isByteFloat := t.Float && t.Width == 1
	return strings.IndexByte("biuf", t.Kind) >= 0 && slices.Contains([]int{1, 2, 4, 8}, t.Width) && !isByteFloat
}

// A NumPyArray is what a header says about its array.
type NumPyArray struct {
	Types        []NumPyType // one, or one for each field of a record; nil for objects and nested records
	Names        []string    // of those fields
	Shape        []int64
	Length       int64 // the product of shape
	FortranOrder bool
}

// ReadNumPyHeader consumes the header of a .npy file.
func ReadNumPyHeader(in *Window) (*NumPyArray, error) {
	start, length, ok := sniff.NumPyHeader(in.Peek(sniff.SampleBytes))
	end := start + length
	if !ok || len(in.Peek(end)) < end {
		return nil, refuse("it is not a whole NumPy .npy file")
	}
	header := string(in.Peek(end)[start:])
	in.Skip(end)
	return parseNumPyHeader(header)
}

func parseNumPyHeader(header string) (*NumPyArray, error) {
	order := orderField.FindStringSubmatch(header)
	shape := shapeField.FindStringSubmatch(header)
	if order == nil || shape == nil {
		return nil, refuse("its NumPy header is damaged")
	}
	a := &NumPyArray{FortranOrder: order[1] == "True"}
	if descr := descrField.FindStringSubmatch(header); descr != nil {
		a.Types = append(a.Types, ParseNumPyType(descr[1:]))
	}
	for _, field := range recordField.FindAllStringSubmatch(recordsField.FindString(header), -1) {
		a.Names = append(a.Names, AsASCII(field[1]))
		a.Types = append(a.Types, ParseNumPyType(field[2:]).withShape(field[5]))
	}
	return a, a.parseShape(shape[1])
}

// ParseNumPyType takes the three parts of a type such as <u2.
func ParseNumPyType(parts []string) NumPyType {
	byteOrder, kind := parts[0], parts[1][0]
	width, _ := strconv.Atoi(parts[2])
	if kind == 'U' {
		width *= 4
	}
	bigEndian := byteOrder == ">" && width > 1
	t := sniff.NumberType{Width: width, BigEndian: bigEndian, Float: kind == 'f', Signed: kind == 'i'}
	return NumPyType{NumberType: t, Kind: kind}
}

// withShape returns the type of a field that is an array of t. Its width stops at 1 GiB.
func (t NumPyType) withShape(shape string) NumPyType {
	for _, digits := range integer.FindAllString(shape, -1) {
		n, _ := strconv.ParseInt(digits, 10, 32) // which gives the largest if there are too many digits
		t.Kind = 'V'
		t.Width = int(min(int64(t.Width)*n, 1<<30))
	}
	return t
}

func (a *NumPyArray) parseShape(shape string) error {
	maxLength := math.MaxInt64 / 16 / int64(max(1, len(a.Types)))
	a.Length = 1
	for _, digits := range integer.FindAllString(shape, -1) {
		n, err := strconv.ParseInt(digits, 10, 64)
		if err != nil || n > 0 && max(1, a.Length) > maxLength/n {
			return refuse("its NumPy header claims an impossible size")
		}
		a.Length *= n
		a.Shape = append(a.Shape, n)
	}
	return nil
}

// LongAxes returns how many dimensions exceed 1.
func (a *NumPyArray) LongAxes() (count int) {
	for _, n := range a.Shape {
		if n > 1 {
			count++
		}
	}
	return count
}

// ShapeText writes the shape as Python does.
func (a *NumPyArray) ShapeText() string {
	var lengths []string
	for _, n := range a.Shape {
		lengths = append(lengths, strconv.FormatInt(n, 10))
	}
	if len(lengths) == 1 {
		return "(" + lengths[0] + ",)"
	}
	return "(" + strings.Join(lengths, ", ") + ")"
}
