package terms

import (
	"cmp"
	"encoding"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/big"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/privamp/privamp/internal/diag"
)

func named(name string) diag.Setting { return diag.Setting{Go: name, Name: name} }

// fields returns a pointer to each setting, by its name.
func (t *Terms) fields() map[string]any {
	return map[string]any{
		"leak": &t.Leak, "min_entropy": &t.MinEntropy, "entropy_rate": &t.EntropyRate,
		"qber": &t.QBER, "sample_bits": &t.SampleBits, "quality": &t.Quality,
		"decoy": &t.Decoy, "decoy_proof": &t.DecoyProof,

		"single_photon": &t.SinglePhoton, "intensities": &t.Intensities, "probabilities": &t.Probabilities,
		"timeout": &t.Timeout,

		"epsilon": &t.Epsilon, "smoothing": &t.Smoothing, "errors": &t.Errors, "seed_leak": &t.SeedLeak,
		"out_bits": &t.OutBits, "confirm_bits": &t.ConfirmBits, "reply_share": &t.ReplyShare,
		"family": &t.Family, "field_bits": &t.FieldBits, "design": &t.Design,

		"spent_bits": &t.SpentBits, "total_bits": &t.TotalBits,
		"ledger": &t.Ledger, "block": &t.Block, "earlier": &t.Earlier, "discard_earlier": &t.DiscardEarlier,

		"seed_source": &t.SeedSource, "seed_file": &t.SeedFile,
		"fingerprint": &t.Fingerprint, "auth_pad": &t.AuthPad, "unauthenticated": &t.Unauthenticated,

		"key_format": &t.KeyFormat, "bit_order": &t.BitOrder, "column": &t.Column,
		"key_bits": &t.KeyBits, "sample_width": &t.SampleWidth, "skip_bytes": &t.SkipBytes,
		"signed": &t.Signed, "sample_step": &t.SampleStep, "keep_bits": &t.KeepBits, "sample_type": &t.SampleType,
		"health_tests": &t.HealthTests, "armor": &t.Armor, "receive_only": &t.ReceiveOnly,

		"kernel": &t.Kernel, "threads": &t.Threads, "max_memory": &t.MaxMemory,
	}
}

// aliases are other names for settings, which take their values in another way.
var aliases = map[string]string{
	"leak_share": "leak", "seed_leak_share": "seed_leak",
	"log2_epsilon": "epsilon", "log2_smoothing": "smoothing",
	"seed_data": "seed_source",
}

// Names returns all that [Terms.Set] takes.
func Names() []string {
	return slices.Sorted(slices.Values(slices.Concat(
		slices.Collect(maps.Keys(new(Terms).fields())), slices.Collect(maps.Keys(aliases)))))
}

// given returns those of some names whose settings are given.
func (t *Terms) given(names ...string) []string {
	fields := t.fields()
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool {
		return reflect.ValueOf(fields[name]).Elem().IsZero()
	})
}

// Repeated returns the names and the values of the settings that a second party must state for itself.
// A flag that takes no value has the empty one.
func (t *Terms) Repeated() (pairs [][2]string) {
	fields := t.fields()
	for _, name := range t.given(
		"key_bits", "key_format", "bit_order", "sample_width", "signed", "sample_step", "keep_bits",
		"sample_type", "column", "skip_bytes",
		"leak", "min_entropy", "entropy_rate", "qber", "sample_bits", "quality", "decoy",
		"seed_leak", "epsilon", "smoothing", "block",
	) {
		pair := [2]string{name, fmt.Sprint(reflect.ValueOf(fields[name]).Elem())}
		if _, isFlag := fields[name].(*bool); isFlag {
			pair[1] = ""
		}
		if pair != [2]string{"key_format", "auto"} && pair != [2]string{"bit_order", "msb"} {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

// Set takes an int64, a float64, text or bytes. An integer also serves as a real number, and a share may be
// text such as "10%". A real number that is out of range, or two names for one setting, are left to [Terms.Fault],
// so that a caller who checks only its last call is still refused.
func (t *Terms) Set(name string, value any) error {
	field := t.fields()[cmp.Or(aliases[name], name)]
	if field == nil {
		return diag.Invalid("no setting is named %q; choose from %s", name, strings.Join(Names(), ", "))
	}
	if value == "" && name != "earlier" { // which is as the result of that name may be
		return diag.Invalid("%s is empty", name)
	}
	err := assign(field, name, value)
	if err != nil && !errors.Is(err, errOutOfRange) {
		return diag.Invalid("%s %v", name, err)
	}
	if t.faults == nil {
		t.faults = map[string]error{}
	}
	t.faults[name] = err
	return nil
}

var errOutOfRange = errors.New("is out of range")

// Fault returns what [Terms.Set] has left to it. No setting may be used until that is nil.
func (t *Terms) Fault() error {
	for _, name := range slices.Sorted(maps.Keys(t.faults)) {
		if err := t.faults[name]; err != nil {
			return diag.Invalid("%s %v", name, err)
		}
		if _, isSet := t.faults[aliases[name]]; isSet {
			return diag.Invalid("give only one of %s and %s", aliases[name], name)
		}
	}
	return nil
}

// assign returns an error that can follow the setting's name.
func assign(field any, name string, value any) error {
	text, isText := value.(string)
	n, isInteger := value.(int64)
	switch field := field.(type) {
	case *string:
		if isInteger && (name == "column" || name == "block") {
			text, isText = fmt.Sprint(n), true
		}
		if !isText {
			return wrongType("text", value)
		}
		*field = text
	case *Input:
		data, isData := value.([]byte)
		if !isText && !isData {
			return wrongType("a path or bytes", value)
		}
		*field = Input{Path: text}
		if isData {
			field.Data = append([]byte{}, data...)
		}
	case *bool:
		if !isInteger || n != 0 && n != 1 {
			return errors.New("must be 0 or 1")
		}
		*field = n == 1
	default:
		return assignNumber(field, name, value)
	}
	return nil
}

func assignNumber(field any, name string, value any) error {
	target := reflect.ValueOf(field).Elem()
	zeroIsNone := []string{"key_bits", "sample_width", "keep_bits", "field_bits", "max_memory"}
	if value == int64(0) && slices.Contains(zeroIsNone, name) {
		target.SetZero() // as if it were left out
		return nil
	}
	kind := target.Type()
	if kind.Kind() == reflect.Pointer {
		kind = kind.Elem()
	}
	number := reflect.New(kind)
	if err := parseValue(number.Interface().(encoding.TextUnmarshaler), name, value); err != nil {
		return err
	}
	if target.Kind() != reflect.Pointer {
		number = number.Elem()
	}
	target.Set(number)
	return nil
}

// parseValue reads a real number as the decimal that it stands for, unless it is a distance.
func parseValue(number encoding.TextUnmarshaler, name string, value any) error {
	_, isAlias := aliases[name]
	text, _ := value.(string)
	if share, ok := strings.CutSuffix(strings.TrimSpace(text), "%"); ok {
		text = strings.TrimSpace(share) + "%"
	}
	n, isInteger := value.(int64)
	x, isReal := value.(float64)
	_, isStep := number.(*Step)
	switch {
	case isStep && text != "":
	case isInteger:
		text, x = fmt.Sprint(n), float64(n)
	case isReal:
		text = strconv.FormatFloat(x, 'g', -1, 64)
	case !strings.HasSuffix(text, "%") || isAlias:
		return wrongType(`a number, or for a share text such as "10%"`, value)
	}

	count, isCount := number.(*Count)
	size, isSize := number.(*ByteSize)
	distance, isDistance := number.(*Distance)
	amount, isAmount := number.(*Amount)
	switch {
	case isCount && isInteger && 0 <= n && n <= math.MaxInt:
		*count = Count(n)
		return nil
	case isSize && isInteger && n > 0:
		*size = ByteSize(min(n, maxByteSize))
		return nil
	case isDistance && isAlias:
		*distance = near("2^"+text, x, true)
		return nil
	case isDistance && isReal && 0 <= x && !math.IsInf(x, 1):
		*distance = distanceOf(text, big.NewFloat(x))
		return nil
	case isAmount && isAlias:
		share := new(Share)
		defer func() { *amount = share.Amount }()
		number = share
	case isAmount && name != "timeout" && 0 < x && x < 1:
		return fmt.Errorf(`is %s, but counts bits: give an integer, or a share as text such as "10%%"`, text)
	}
	err := number.UnmarshalText([]byte(text))
	switch {
	case err == nil:
		return nil
	case isCount || isSize || isAmount && !isAlias:
		return fmt.Errorf("cannot be set: %w", err)
	}
	return fmt.Errorf("%w: %w", errOutOfRange, err)
}

func wrongType(want string, value any) error {
	return fmt.Errorf("must be %s, and not %s", want, TypeName(value))
}

// TypeName says in English which of the four types a value has.
func TypeName(value any) string {
	switch value.(type) {
	case int64:
		return "an integer"
	case float64:
		return "a real number"
	case string:
		return "text"
	}
	return "bytes"
}
