package link

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
)

// csvOf writes a table as a lab might.
func csvOf(d Detections, intensities []float64) []byte {
	text := []byte("Pulse,Bit,Basis")
	if d.Intensities != nil {
		text = append(text, ",Intensity"...)
	}
	for i, bit := range d.Bits {
		text = fmt.Appendf(text, "\n%d,%d,%c", d.Pulses[i]+5, bit, "ZX"[d.Bases[i]])
		if d.Intensities != nil {
			text = fmt.Append(text, ",", intensities[d.Intensities[i]])
		}
	}
	return text
}

func TestAFileServesOnce(t *testing.T) {
	o := optics{
		intensities: []float64{0.6, 0.2, 0}, probabilities: []float64{0.5, 0.35, 0.15}, transmission: 1, noise: 0.002,
	}
	tables, truth := o.simulate(1, 500_000)
	var paths [2]string
	for end, table := range tables {
		paths[end] = filepath.Join(t.TempDir(), "run2-block-007.csv")
		must(0, os.WriteFile(paths[end], csvOf(table, o.intensities), 0o600))
	}
	file := func(l *Link, end int) (Result, error) { return l.File(ctx, paths[end]) }

	single := newRig(t, 4096, SinglePhoton(1))
	_, errs := single.connect(file)
	wantError(t, errs[0], amplify.ErrInvalid, "weak pulses")

	r := newRig(t, 4096, o.model())
	r.settings[0].Log2Epsilon, r.settings[1].Log2Epsilon = -2, -2
	r.meddle = func(p piece) []byte {
		if _, isUsed := UsedFile(paths[p.from]); p.kind >= kindPulses && !isUsed {
			t.Errorf("end %d speaks of a block that has no ledger", p.from)
		}
		return p.whole
	}
	if got := r.run(file)[0]; got.Block != 7 || got.CorrectedBits != truth.errors || got.OutputBits == 0 {
		t.Errorf("got %+v, want %+v", got, truth)
	}

	renamed := filepath.Join(filepath.Dir(paths[0]), "block-8.csv")
	if os.Link(paths[0], renamed) == nil {
		paths[0] = renamed
	}
	results, errs := newRig(t, 4096, o.model()).connect(file)
	for end := range 2 {
		if errs[end] != nil || !strings.Contains(results[end][0].Skipped, "has a ledger") {
			t.Errorf("with new stores, end %d gives %+v and %v", end, results[end], errs[end])
		}
	}
}
