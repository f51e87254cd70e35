//go:build cgo

package main

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/seedfile"
)

// results hold an int64, a float64 or a string under each name. The names are those of the command's JSON.
type results map[string]any

func (r results) add(more results) {
	for name, value := range more {
		switch v := value.(type) {
		case int:
			value = int64(v)
		case bool:
			value = int64(0)
			if v {
				value = int64(1)
			}
		case fmt.Stringer:
			value = v.String()
		}
		r[name] = value
	}
}

// addFields adds those of a struct under their names in JSON, and those of any struct within it.
func (r results) addFields(fields any) {
	for field, value := range reflect.ValueOf(fields).Fields() {
		if value.Kind() == reflect.Struct {
			r.addFields(value.Interface())
			continue
		}
		name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if name != "-" {
			r.add(results{name: value.Interface()})
		}
	}
}

func newResults() results { return results{"warnings": "", "warning_kinds": ""} }

// warn adds a line for each warning to the texts, and to the kinds.
func (r results) warn(warnings ...diag.Warning) {
	for _, w := range warnings {
		text := strings.ReplaceAll(diag.Spell(w, asSetting), "\n", " ")
		r["warnings"] = r["warnings"].(string) + text + "\n"
		r["warning_kinds"] = r["warning_kinds"].(string) + w.Kind + "\n"
	}
}

// addRoom records the sizes of the first party's buffers.
func (r results) addRoom(b amplify.Budget, isArmored bool) {
	r.add(results{
		"pad_bytes": b.OutputBits / 8, "seed_file_bytes": seedfile.Room(b.SeedBits, b.SyndromeBits, isArmored),
	})
}

func (r results) addStep(step party.Result) {
	r.add(results{
		"fingerprint": step.Fingerprint, "earlier": step.Earlier,
		"corrected_bits": step.CorrectedBits, "receive_only": step.ReceiveOnly,
	})
	r.addFields(step.Budget)
	r.warn(step.Cautions...)
}

func (r results) addSeed(seed *amplify.Seed) {
	h := seed.Header()
	r.add(results{
		"fingerprint": seed.Fingerprint(), "family": h.Family, "key_bits": h.KeyBits,
		"output_bits": h.OutputBits, "seed_bits": h.SeedBits, "reply_bytes": h.ReplyBytes,
		"confirm_bits": h.Confirmation.Bits, "field_bits": h.FieldBits, "syndrome_bits": h.Correction.Bits(h.KeyBits),
	})
}
