package terms

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/sniff"
)

// Form says how a key is encoded.
type Form struct {
	KeyFormat   string `group:"Key" default:"auto" enum:"${key_formats}" placeholder:"FORM" help:"@key_format"`
	BitOrder    string `group:"Key" default:"msb" enum:"msb,lsb" placeholder:"ORDER" help:"@bit_order"`
	SampleWidth *Count `group:"Key" placeholder:"W" help:"The key is samples: numbers of W bits each."`
	Signed      bool   `group:"Key" help:"Samples are from -2^(W-1) to 2^(W-1)-1."`
	SampleStep  *Step  `group:"Key" placeholder:"S" help:"Samples are measured values, such as volts, in steps of S."`
	KeepBits    *Count `group:"Key" placeholder:"K" help:"Only the low K bits of each sample are key."`
	SampleType  string `group:"Key" placeholder:"TYPE" help:"The type of binary samples, such as u1, i2be, i3le or f4."`
	Column      string `group:"Key" placeholder:"NAME" help:"@key_column"`
	SkipBytes   Count  `group:"Key" placeholder:"N" help:"Leave out a header of N bytes."`
}

// StatedType returns the type of binary samples, or "" if that is left to the library.
func (f *Form) StatedType() string {
	if f.SampleType == "auto" {
		return ""
	}
	return f.SampleType
}

// A Step is the difference between neighbouring levels of a measured value.
type Step float64

// UnmarshalText takes a positive number, or a quotient such as 2.5/4096.
func (s *Step) UnmarshalText(text []byte) error {
	span, levels, isQuotient := strings.Cut(string(text), "/")
	if !isQuotient {
		levels = "1"
	}
	dividend, dividendErr := strconv.ParseFloat(span, 64)
	divisor, divisorErr := strconv.ParseFloat(levels, 64)
	step := dividend / divisor
	if dividendErr != nil || divisorErr != nil || !(step > 0) || math.IsInf(step, 0) {
		return fmt.Errorf("%q is not a positive number, such as 0.0004 or 2.5/4096", text)
	}
	*s = Step(step)
	return nil
}

func (s Step) String() string { return strconv.FormatFloat(float64(s), 'g', -1, 64) }

// Reading returns how to read the key, and how many of its bits to use, which is 0 for all.
func (t *Terms) Reading() (o keyfile.Options, keyBits int, err error) {
	o = keyfile.Options{
		Format: keyfile.Format(t.KeyFormat), LSBFirst: t.BitOrder == "lsb",
		SampleWidth: t.SampleWidth.Or(0), Column: t.Column, SkipBytes: int64(t.SkipBytes),
		Signed: t.Signed, KeepBits: t.KeepBits.Or(0), SampleType: t.StatedType(),
	}
	if t.SampleStep != nil {
		o.SampleStep = float64(*t.SampleStep)
	}
	keyBits = t.KeyBits.Or(0)
	switch {
	case !slices.Contains([]string{"", "msb", "lsb"}, t.BitOrder):
		err = diag.Invalid("%s is %q, and must be msb or lsb", named("bit_order"), t.BitOrder)
	case t.SampleWidth != nil && sniff.CheckWidth(o.SampleWidth) != nil:
		err = sniff.CheckWidth(o.SampleWidth)
	case t.KeepBits != nil && o.KeepBits < 1:
		err = diag.Invalid("%s is %d, and must be at least 1", diag.KeepBits, o.KeepBits)
	case t.KeyBits != nil && (keyBits < 1 || keyBits > amplify.MaxKeyBits):
		err = diag.Invalid("%s is %d, and must be from 1 to %d", diag.KeyBits, keyBits, amplify.MaxKeyBits)
	}
	return o, keyBits, err
}

// CheckRaw is for a call that takes only raw bytes. It refuses the settings for other forms, and input that looks
// like one unless it is said to be raw. For input that goes on, it is no fault to end within a number or an archive.
func (t *Terms) CheckRaw(input []byte, goesOn bool) ([]diag.Warning, error) {
	if err := t.RefuseForms(); err != nil {
		return nil, err
	}
	if t.KeyFormat != "" { // as it is for bits that the caller has packed
		return rawWarnings(sniff.StuckDoubt(input[:min(len(input), sniff.SampleBytes)], 0).Err()), nil
	}
	// The advice of package keyfile is for a file, and names settings that these calls refuse.
	advise := func(err error) error {
		const why = "since its bytes hold less entropy than they seem to."
		if sniff.IsWritten(input[:min(len(input), sniff.SampleBytes)]) {
			return diag.Advise(err, "Decode it first, "+why)
		}
		return diag.Advise(err, "If it is raw, as samples are, set %s to raw. Otherwise decode it first, "+why,
			diag.KeyFormat)
	}
	form, err := formOf(input, goesOn)
	switch {
	case err != nil:
		return nil, advise(diag.Invalid("the input does not look like raw bytes: %v", err))
	case form.Format != keyfile.Raw:
		err := diag.Invalid("the input does not look like raw bytes, but like %s", form.Description)
		return nil, advise(err)
	}
	return rawWarnings(form.Doubt()), nil
}

func rawWarnings(doubt error) []diag.Warning {
	if doubt == nil {
		return nil
	}
	return []diag.Warning{diag.Warn(diag.KeyForm,
		"the input is read as raw bytes, but %v. Make sure that the stated entropy allows for that.", doubt)}
}

func formOf(input []byte, goesOn bool) (keyfile.Form, error) {
	if goesOn {
		form, _, err := keyfile.Stream(io.Discard, bytes.NewReader(input), keyfile.Options{})
		if form.Format != "" {
			return form, nil
		}
		return form, err
	}
	k, err := keyfile.Decode(input, keyfile.Options{})
	if err != nil {
		return keyfile.Form{}, err
	}
	return k.Form, k.Close()
}

// RefuseForms returns an error if a setting is given that only a key in another form than raw bytes needs.
func (t *Terms) RefuseForms() error {
	if t.KeyFormat != "" && t.KeyFormat != string(keyfile.Raw) {
		return diag.Invalid("a %s other than raw is only for first_party and second_party, or for samples",
			diag.KeyFormat)
	}
	if t.SampleWidth != nil {
		return diag.Invalid("the setting %s is only for a party's step or a stream", diag.SampleWidth)
	}
	if given := t.given("signed", "sample_step", "keep_bits", "sample_type"); len(given) > 0 {
		return diag.Advise(diag.Invalid("%s is about samples, and their width is not given", named(given[0])),
			"Say with %s how many bits each has.", diag.SampleWidth)
	}
	if given := t.given("key_bits", "bit_order", "column", "skip_bytes"); len(given) > 0 {
		return diag.Invalid("the setting %s is only for first_party and second_party, or for samples", named(given[0]))
	}
	return nil
}

// StreamReading returns how to read what a caller writes to a stream: raw bytes, or arrays of samples.
func (t *Terms) StreamReading() (keyfile.Options, error) {
	if t.SampleWidth == nil {
		return keyfile.Options{}, t.RefuseForms()
	}
	if t.KeyBits != nil {
		return keyfile.Options{}, diag.Invalid("the setting %s is not for a stream", diag.KeyBits)
	}
	o, _, err := t.Reading()
	return o, err
}

// StreamChecks returns the options that say what a stream checks of input that is read in this way.
func (t *Terms) StreamChecks(reading keyfile.Options) []amplify.Option {
	width := reading.SampleBits()
	if reading.Format == keyfile.Bits && t.HealthTests {
		width = 1
	}
	opts := []amplify.Option{amplify.WithSamples(width, reading.LSBFirst)}
	if t.HealthTests {
		opts = append(opts, amplify.WithHealthTests())
	}
	return opts
}

// RefuseSteps returns an error if a setting is given that only a party's step heeds.
func (t *Terms) RefuseSteps() error {
	if given := t.given("auth_pad", "ledger", "block", "earlier", "discard_earlier", "armor"); len(given) > 0 {
		return diag.Invalid("%s is only for a party's step", named(given[0]))
	}
	return nil
}
