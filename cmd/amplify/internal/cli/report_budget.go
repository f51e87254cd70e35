package cli

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/power"
)

// A part is a run of a key's bits that go to one use.
type part struct {
	label string
	bits  int
	glyph string
	ansi  int
}

// partsOf divides a key. The last part is the pad.
func partsOf(b amplify.Budget) []part {
	unproven := 0
	leaked := part{"- leaked", b.LeakBits - b.CorrectionBits, "x", 31}
	if d := b.Decoy; d != (amplify.DecoyBounds{}) {
		unproven = min(leaked.bits, max(0, b.KeyBits-int(d.Vacuum+d.SinglePhotons)))
		leaked = part{"- phase error", leaked.bits - unproven, "p", 91}
	}
	margin := b.MinEntropyBits - b.SyndromeBits - b.SeedLeakBits - b.SpentBits - b.ConfirmBits - b.OutputBits

	var parts []part
	addUnlessEmpty := func(p part) {
		if p.bits > 0 {
			parts = append(parts, p)
		}
	}
	addUnlessEmpty(part{"- multi-photon", unproven, "x", 31})
	parts = append(parts, leaked)
	addUnlessEmpty(part{"- error correction", b.CorrectionBits, "e", 94})
	addUnlessEmpty(part{"- syndrome", b.SyndromeBits, "y", 34})
	addUnlessEmpty(part{"- weak seed", b.SeedLeakBits, "w", 95})
	addUnlessEmpty(part{"- spent earlier", b.SpentBits, "s", 35})
	return append(parts,
		part{"- confirmation", b.ConfirmBits, "c", 33},
		part{"- margin", margin, ".", 36},
		part{"= pad", b.OutputBits, "#", 32})
}

// budget shows a budget as a subtraction and as a bar, and the bounds that it reaches.
func (r *report) budget(b amplify.Budget, colour bool, keyNote, padNote string) {
	parts := partsOf(b)
	labelWidth, width := 16, len(strconv.Itoa(b.KeyBits))
	for _, p := range parts {
		labelWidth = max(labelWidth, len(p.label))
	}
	r.line("%-*s %*d bits  %s", labelWidth, "  key", width, b.KeyBits, keyNote)
	for _, p := range parts[:len(parts)-1] {
		r.line("%-*s %*d", labelWidth, p.label, width, p.bits)
	}
	r.line("%-*s %*d bits  %s", labelWidth, "= pad", width, b.OutputBits, padNote)
	r.bar(parts, b.KeyBits, colour)

	if d := b.Decoy; d != (amplify.DecoyBounds{}) {
		r.field("Vacuum", "at least %.0f of the key's detections", math.Floor(d.Vacuum))
		r.field("One photon", "at least %.0f", math.Floor(d.SinglePhotons))
		r.field("Phase error", "at most %.3f%% of those", math.Ceil(1e5*d.PhaseError)/1e3)
	}
	r.field("Distance", "at most %s from uniform", power.Format(b.Log2Epsilon))
	r.field("Information", "at most %s bits for the adversary", power.Format(b.Log2Information))
}

// bar gives one cell to each part that is not empty, and shares out the other cells by size.
func (r *report) bar(parts []part, keyBits int, colour bool) {
	spare := 60
	for _, p := range parts {
		spare -= min(1, p.bits)
	}
	var bar, legend string
	sum := 0
	edge := func() int { return int(math.Round(float64(spare) * float64(sum) / float64(keyBits))) }
	for _, p := range parts {
		paint := func(cells int) string {
			if colour {
				return fmt.Sprintf("\x1b[%dm%s\x1b[0m", p.ansi, strings.Repeat(p.glyph, cells))
			}
			return strings.Repeat(p.glyph, cells)
		}
		start := edge()
		sum += p.bits
		cells := min(1, p.bits) + edge() - start
		bar += paint(max(0, cells))
		legend += "  " + paint(1) + p.label[1:]
	}
	fmt.Fprintf(r, "\n  [%s]\n %s\n\n", bar, legend)
}

// failure gives the one figure for a whole run.
func (r *report) failure(b amplify.Budget, isTagged bool) {
	switch {
	case b.ConfirmBits == 0:
		r.field("Failure", "not bounded, since nothing confirms the key")
	case isTagged:
		r.field("Failure", "at most %s for secrecy, key confirmation and the seed's tag", power.Format(b.Log2Failure))
	default:
		r.field("Failure", "at most %s for secrecy and key confirmation", power.Format(b.Log2Failure))
	}
}
