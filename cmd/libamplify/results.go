//go:build cgo

package main

import (
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

// results hold an int64, a float64 or a string under each name. The names are those of the command's JSON.
type results map[string]any

func (r results) add(more results) {
	for name, value := range more {
		switch v := value.(type) {
		case int:
			r[name] = int64(v)
		case bool:
			r[name] = int64(countGiven(v))
		default:
			r[name] = v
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

func (r results) addPlan(plan *amplify.Plan) {
	r.addBudget(plan.Budget())
	r.warn(plan.Cautions()...)
}

func (r results) addBudget(b amplify.Budget) {
	r.add(results{
		"family": b.Family.String(), "key_bits": b.KeyBits, "leak_bits": b.LeakBits,
		"min_entropy_bits": b.MinEntropyBits, "confirm_bits": b.ConfirmBits, "spent_bits": b.SpentBits,
		"max_output_bits": b.MaxOutputBits, "output_bits": b.OutputBits, "seed_bits": b.SeedBits,
		"reply_bytes": b.ReplyBytes, "correction_bits": b.CorrectionBits, "syndrome_bits": b.SyndromeBits,
		"seed_leak_bits": b.SeedLeakBits, "field_bits": b.FieldBits,
		"s0": b.Decoy.Vacuum, "s1": b.Decoy.SinglePhotons, "phase_error": b.Decoy.PhaseError,
		"log2_epsilon": b.Log2Epsilon, "log2_information": b.Log2Information, "log2_failure": b.Log2Failure,
	})
}

// addRoom records the sizes of the first party's buffers.
func (r results) addRoom(b amplify.Budget) {
	r.add(results{"pad_bytes": b.OutputBits / 8, "seed_file_bytes": seedFileRoom(b)})
}

// addStep records what a party's step gives besides its budget.
func (r results) addStep(step party.Result) {
	r.add(results{
		"fingerprint": step.Fingerprint, "earlier": step.Earlier,
		"corrected_bits": step.CorrectedBits, "receive_only": step.ReceiveOnly,
	})
	r.warn(step.Cautions...)
}

func (r results) addSeed(seed *amplify.Seed) {
	h := seed.Header()
	r.add(results{
		"fingerprint": seed.Fingerprint(), "family": h.Family.String(), "key_bits": h.KeyBits,
		"output_bits": h.OutputBits, "seed_bits": h.SeedBits, "reply_bytes": h.ReplyBytes,
		"confirm_bits": h.Confirmation.Bits, "field_bits": h.FieldBits, "syndrome_bits": h.Correction.Bits(h.KeyBits),
	})
}

func (r results) addTotals(t amplify.StreamTotals) {
	r.add(results{
		"blocks": t.Blocks, "written_bits": t.WrittenBits,
		"dropped_key_bits": t.DroppedKeyBits, "dropped_output_bits": t.DroppedOutputBits,
		"log2_epsilon": t.Log2Epsilon, "log2_information": t.Log2Information,
	})
	r.warn(t.Cautions()...)
}

func (r results) addStatus(s otp.Status) {
	r.add(results{
		"pad_id": s.ID, "role": s.Role.String(), "receive_only": s.ReceiveOnly,
		"pad_bytes": s.PadBytes, "reply_bytes": s.ReplyBytes,
		"sent_bytes": s.SentBytes, "send_left_bytes": s.SendLeftBytes,
		"received_bytes": s.ReceivedBytes, "receive_left_bytes": s.ReceiveLeftBytes,
	})
}
