package cli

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

// A count is a whole number.
type count int

func (c *count) UnmarshalText(text []byte) error {
	r, err := parseNumber(string(text))
	if err != nil {
		return err
	}
	if !r.IsInt() {
		return fmt.Errorf("%s is not a whole number", text)
	}
	n, err := toInt(r, false, math.MaxInt/2)
	*c = count(n)
	return err
}

// A byteSize is a positive number of bytes, with or without a unit.
type byteSize int64

var sizeForm = regexp.MustCompile(`^(?i)(.*?) ?(?:([kmgt])(ib|i|b)?|b)?$`)

func (b *byteSize) UnmarshalText(text []byte) error {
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
	n, err := toInt(r, false, math.MaxInt64/2)
	*b = byteSize(n)
	if err == nil && n == 0 {
		return errors.New("the size must be above zero")
	}
	return err
}

// An amount is a number or a percentage. It keeps its text, to be repeated to the other party.
type amount struct {
	text    string
	value   *big.Rat // for a percentage, a share of 1
	percent bool
}

func (a *amount) UnmarshalText(text []byte) (err error) {
	number, percent := strings.CutSuffix(string(text), "%")
	*a = amount{text: string(text), percent: percent}
	a.value, err = parseNumber(number)
	if err == nil && percent {
		a.value.Quo(a.value, big.NewRat(100, 1))
	}
	return err
}

// bits returns the amount as a number of bits of a key.
func (a *amount) bits(keyBits int, up bool) (int, error) {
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

// A share is an amount from 0 to 1.
type share struct{ amount }

func (s *share) UnmarshalText(text []byte) error {
	err := s.amount.UnmarshalText(text)
	s.percent = true // with or without a percent sign, the value is a share of 1
	if err == nil && s.value.Cmp(big.NewRat(1, 1)) > 0 {
		return fmt.Errorf("%s is not a share; it must be from 0 to 1, or from 0%% to 100%%", text)
	}
	return err
}

// A distance is a number that may be far too small for a float64. Its logarithm to base 2 lies
// between low and high, which are equal for a power of two.
type distance struct {
	text      string
	low, high float64
}

func (d *distance) UnmarshalText(text []byte) error {
	var (
		log2  float64
		exact bool
	)
	if m := powerForm.FindStringSubmatch(string(text)); m != nil {
		log2, _ = strconv.ParseFloat(m[2], 64)
		exponent, _ := new(big.Rat).SetString(m[2])
		_, exact = exponent.Float64()
		if m[1] == "10" {
			log2 *= math.Log2(10)
			exact = false
		}
	} else {
		r, err := parseNumber(string(text))
		if err != nil {
			return fmt.Errorf("%q is not a distance; write it like 1e-10, or \"2^-64\"", text)
		}
		f := new(big.Float).SetRat(r)
		mantissa := new(big.Float)
		exponent := f.MantExp(mantissa)
		fraction, accuracy := mantissa.Float64()
		log2 = float64(exponent) + math.Log2(fraction)
		exact = r.Sign() == 0 || fraction == 0.5 && accuracy == big.Exact && f.Acc() == big.Exact
	}
	*d = distance{text: string(text), low: log2, high: log2}
	if !exact {
		slack := 1e-14 * max(1, math.Abs(log2))
		d.low, d.high = log2-slack, log2+slack
	}
	return nil
}
