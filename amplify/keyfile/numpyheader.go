package keyfile

import (
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/privamp/privamp/internal/sniff"
)

const (
	typePattern   = `['"]([<>|])([biuf])([1248])['"]`
	recordPattern = `\(['"]([^'"]*)['"],\s*` + typePattern + `\)`
)

var (
	typeName     = regexp.MustCompile(`^([<>|]?)([biuf])([1248])$`)
	descrField   = regexp.MustCompile(`['"]descr['"]:\s*` + typePattern)
	recordsField = regexp.MustCompile(`['"]descr['"]:\s*\[(?:` + recordPattern + `[,\s]*)+\]`)
	recordField  = regexp.MustCompile(recordPattern)
	orderField   = regexp.MustCompile(`['"]fortran_order['"]:\s*(True|False)`)
	shapeField   = regexp.MustCompile(`['"]shape['"]:\s*\(([\d\s,L]*)\)`)
	integer      = regexp.MustCompile(`\d+`)
)

type numpyType struct {
	sniff.NumberType
	boolean bool
}

// A numpyArray is what a header says about its array.
type numpyArray struct {
	types        []numpyType // one, or one for each field of a record
	names        []string    // of those fields
	shape        []int64
	length       int64 // the product of shape
	fortranOrder bool
}

func parseNumPyHeader(header string) (*numpyArray, error) {
	order := orderField.FindStringSubmatch(header)
	shape := shapeField.FindStringSubmatch(header)
	if order == nil || shape == nil {
		return nil, refuse("its NumPy header is damaged")
	}
	a := &numpyArray{fortranOrder: order[1] == "True"}
	if descr := descrField.FindStringSubmatch(header); descr != nil {
		a.types = append(a.types, parseNumPyType(descr[1:]))
	}
	for _, field := range recordField.FindAllStringSubmatch(recordsField.FindString(header), -1) {
		a.names = append(a.names, asASCII(field[1]))
		a.types = append(a.types, parseNumPyType(field[2:]))
	}
	isByteFloat := func(t numpyType) bool { return t.Float && t.Width == 1 }
	if a.types == nil || slices.ContainsFunc(a.types, isByteFloat) {
		return nil, refuse("it is a NumPy array whose type is not a plain number; save bits, or bytes as numpy.uint8")
	}
	return a, a.parseShape(shape[1])
}

// parseNumPyType takes the three parts of a type such as <u2.
func parseNumPyType(parts []string) numpyType {
	byteOrder, kind := parts[0], parts[1]
	width := int(parts[2][0] - '0')
	bigEndian := byteOrder == ">" && width > 1
	t := sniff.NumberType{Width: width, BigEndian: bigEndian, Float: kind == "f", Signed: kind == "i"}
	return numpyType{NumberType: t, boolean: kind == "b"}
}

func (a *numpyArray) parseShape(shape string) error {
	maxLength := math.MaxInt64 / 16 / int64(len(a.types))
	a.length = 1
	for _, digits := range integer.FindAllString(shape, -1) {
		n, err := strconv.ParseInt(digits, 10, 64)
		if err != nil || n > 0 && max(1, a.length) > maxLength/n {
			return refuse("its NumPy header claims an impossible size")
		}
		a.length *= n
		a.shape = append(a.shape, n)
	}
	return nil
}

// longAxes returns how many dimensions exceed 1.
func (a *numpyArray) longAxes() (count int) {
	for _, n := range a.shape {
		if n > 1 {
			count++
		}
	}
	return count
}

// shapeText writes the shape as Python does.
func (a *numpyArray) shapeText() string {
	var lengths []string
	for _, n := range a.shape {
		lengths = append(lengths, strconv.FormatInt(n, 10))
	}
	if len(lengths) == 1 {
		return "(" + lengths[0] + ",)"
	}
	return "(" + strings.Join(lengths, ", ") + ")"
}
