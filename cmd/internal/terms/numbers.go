package terms

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// Numbers are parsed exactly, and then rounded in the direction that is safe for the flag.

var (
	decimalForm = regexp.MustCompile(`^[+-]?(\d+(_\d+)*(\.(\d+(_\d+)*)?)?|\.\d+)([eE][+-]?\d{1,4})?$`)
	powerForm   = regexp.MustCompile(`^(2|10)(?:\^|\*\*)([+-]?\d{1,15}(?:\.\d+)?)$`)
)

const numberExamples = "1000000, 1_000_000, 1e6 or 2^20"

// parseNumber reads a number that is not negative.
func parseNumber(text string) (*big.Rat, error) {
	var r *big.Rat
	if m := powerForm.FindStringSubmatch(text); m != nil {
		r = parsePower(m[1], m[2])
	} else if len(text) < 1000 && decimalForm.MatchString(text) {
		r, _ = new(big.Rat).SetString(strings.ReplaceAll(text, "_", ""))
	}
	if r == nil {
		return nil, fmt.Errorf("%q is not a number that can be used; write it like %s", text, numberExamples)
	}
	if r.Sign() < 0 {
		return nil, fmt.Errorf("%s is negative, and must not be", text)
	}
	return r, nil
}

// parsePower returns base^exponent for base "2" or "10", or nil if the exponent is fractional or too large.
func parsePower(base, exponent string) *big.Rat {
	e, err := strconv.Atoi(exponent)
	if err != nil || max(e, -e) > 9999 {
		return nil
	}
	prefix := "1e"
	if base == "2" {
		prefix = "0x1p"
	}
	r, _ := new(big.Rat).SetString(prefix + exponent)
	return r
}

// toInt rounds a number up or down.
func toInt(r *big.Rat, up bool, limit int64) (int64, error) {
	n := new(big.Int).Quo(r.Num(), r.Denom())
	if up && !r.IsInt() {
		n.Add(n, big.NewInt(1))
	}
	if n.Cmp(big.NewInt(limit)) > 0 {
		return 0, errors.New("the number is too large")
	}
	return n.Int64(), nil
}

// A Count is a whole number.
type Count int

func (c *Count) UnmarshalText(text []byte) error {
	r, err := parseNumber(string(text))
	if err != nil {
		return err
	}
	if !r.IsInt() {
		return fmt.Errorf("%s is not a whole number", text)
	}
	n, err := toInt(r, false, math.MaxInt/2)
	*c = Count(n)
	return err
}

func (c Count) String() string { return strconv.Itoa(int(c)) }

// Or returns a count that may have been left out.
func (c *Count) Or(otherwise int) int {
	if c == nil {
		return otherwise
	}
	return int(*c)
}

// A ByteSize is a positive number of bytes, with or without a unit.
type ByteSize int64

const maxByteSize = math.MaxInt64 / 2

var sizeForm = regexp.MustCompile(`^(?i)(.*?) ?(?:([kmgt])(ib|i|b)?|b)?$`)

func (b *ByteSize) UnmarshalText(text []byte) error {
	m := sizeForm.FindStringSubmatch(string(text))
	if m == nil {
		m = []string{1: string(text), 3: ""}
	}
	r, err := parseNumber(m[1])
	if err != nil {
		return fmt.Errorf("%q is not a size; write it like 512MiB, 2GB or 1e9", text)
	}
	step := big.NewRat(1024, 1)
	if strings.EqualFold(m[3], "b") {
		step = big.NewRat(1000, 1)
	}
	for range strings.Index(" kmgt", strings.ToLower(m[2])) {
		r.Mul(r, step)
	}
	n, err := toInt(r, false, maxByteSize)
	*b = ByteSize(n)
	if err == nil && n == 0 {
		return errors.New("the size must be above zero")
	}
	return err
}

// An Amount is a number or a percentage. It keeps its text, to be repeated to the other party.
type Amount struct {
	text    string
	value   *big.Rat // for a percentage, a share of 1
	percent bool
}

func (a *Amount) UnmarshalText(text []byte) (err error) {
	number, percent := strings.CutSuffix(string(text), "%")
	*a = Amount{text: string(text), percent: percent}
	a.value, err = parseNumber(number)
	if err == nil && percent {
		a.value.Quo(a.value, big.NewRat(100, 1))
	}
	return err
}

func (a Amount) String() string { return a.text }

func (a *Amount) float() float64 {
	x, _ := a.value.Float64()
	return x
}

// isFraction reports whether it is less than one bit, which was surely meant as a share of the whole.
func (a *Amount) isFraction() bool {
	return a != nil && !a.percent && a.value.Sign() > 0 && a.value.Cmp(big.NewRat(1, 1)) < 0
}

// bits returns the amount as a number of bits of a key.
func (a *Amount) bits(keyBits int, up bool) (int, error) {
	r := new(big.Rat).Set(a.value)
	if a.percent {
		r.Mul(r, big.NewRat(int64(keyBits), 1))
	}
	if r.Cmp(big.NewRat(int64(keyBits), 1)) > 0 {
		return 0, fmt.Errorf("%s is more than the key's %d bits", a.text, keyBits)
	}
	n, err := toInt(r, up, int64(keyBits))
	return int(n), err
}

// A Share is an amount from 0 to 1.
type Share struct{ Amount }

func (s *Share) UnmarshalText(text []byte) error {
	err := s.Amount.UnmarshalText(text)
	s.percent = true // with or without a percent sign, the value is a share of 1
	if err == nil && s.value.Cmp(big.NewRat(1, 1)) > 0 {
		return fmt.Errorf("%s is not a share; it must be from 0 to 1, or from 0%% to 100%%", text)
	}
	return err
}

// Of returns the share of a size, rounded down. One that was left out is 0.
func (s *Share) Of(size int64) int64 {
	if s == nil {
		return 0
	}
	part, _ := toInt(new(big.Rat).Mul(s.value, big.NewRat(size, 1)), false, size)
	return part
}

// A Distance is a number that may be far too small for a float64. Its logarithm to base 2 lies
// between low and high, which are equal for a power of two.
type Distance struct {
	text      string
	low, high float64
}

func (d Distance) String() string { return d.text }

func (d *Distance) UnmarshalText(text []byte) error {
	if m := powerForm.FindStringSubmatch(string(text)); m != nil {
		log2, _ := strconv.ParseFloat(m[2], 64)
		exponent, _ := new(big.Rat).SetString(m[2])
		_, exact := exponent.Float64()
		if m[1] == "10" {
			log2, exact = log2*math.Log2(10), false
		}
		*d = near(string(text), log2, exact)
		return nil
	}
	r, err := parseNumber(string(text))
	if err != nil {
		return fmt.Errorf("%q is not a distance; write it like 1e-10, or \"2^-64\"", text)
	}
	*d = distanceOf(string(text), new(big.Float).SetRat(r))
	return nil
}

// distanceOf takes a number that is finite and not negative.
func distanceOf(text string, f *big.Float) Distance {
	mantissa := new(big.Float)
	exponent := f.MantExp(mantissa)
	fraction, accuracy := mantissa.Float64()
	exact := f.Sign() == 0 || fraction == 0.5 && accuracy == big.Exact && f.Acc() == big.Exact
	return near(text, float64(exponent)+math.Log2(fraction), exact)
}

func near(text string, log2 float64, exact bool) Distance {
	slack := 0.0
	if !exact {
		slack = 1e-14 * max(1, math.Abs(log2))
	}
	return Distance{text: text, low: log2 - slack, high: log2 + slack}
}

// Log2 returns at most its logarithm.
func (d *Distance) Log2() float64 { return d.low }
