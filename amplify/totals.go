package amplify

import (
	"math"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/power"
)

// StreamTotals account for all the blocks of a stream.
type StreamTotals struct {
	Blocks            int64 `json:"blocks"`
	WrittenBits       int64 `json:"written_bits"`
	DroppedKeyBits    int   `json:"dropped_key_bits"`
	DroppedOutputBits int   `json:"dropped_output_bits"`
	// The bounds of a [Budget], added up over the blocks. They are those of one block if there is none.
	Log2Epsilon     float64 `json:"log2_epsilon"`
	Log2Information float64 `json:"log2_information"`
}

// Totals returns the account so far, as if the stream were closed now.
func (s *Stream) Totals() StreamTotals {
	s.line.wait()
	blocks := s.line.written
	bits := blocks * int64(s.budget.OutputBits)
	times := log2(float64(max(1, blocks)), above)
	return StreamTotals{
		Blocks:            blocks,
		WrittenBits:       bits &^ 7,
		DroppedKeyBits:    s.filled,
		DroppedOutputBits: int(bits & 7),
		Log2Epsilon:       math.Min(0, s.budget.Log2Epsilon+times),
		Log2Information:   s.budget.Log2Information + times,
	}
}

// Cautions returns what a user should be told about the totals.
func (t StreamTotals) Cautions() []Warning {
	const log2Tolerable = -10
	if t.Log2Epsilon <= log2Tolerable {
		return nil
	}
	return []Warning{diag.Warn(diag.TotalDistance, "the blocks' distances add up to %s, so the output as a whole "+
		"may be far from uniform. Ask for a smaller ε for each block.", power.Format(t.Log2Epsilon))}
}

// Warnings returns the texts of [StreamTotals.Cautions]. The wording may change.
func (t StreamTotals) Warnings() []string { return diag.Texts(t.Cautions(), diag.InGo) }
