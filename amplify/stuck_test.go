package amplify_test

import (
	"bytes"
	"testing"

	"github.com/privamp/privamp/amplify"
)

// A block of min-entropy k is all zeros or all ones with probability at most 2^(1-k). The stream must
// stop at the first run of such blocks that is no likelier than 2^-104, and at no shorter run.
func TestStreamStopsAtTheFirstUnlikelyRun(t *testing.T) {
	const blockBits, runBlocks = 64, 20
	for k := 12; k <= blockBits; k++ {
		want := 0
		for log2Chance := 1 - k; log2Chance > -104; log2Chance += 1 - k {
			want++
		}
		plan := must(amplify.NewStreamPlan(blockBits, amplify.MinEntropy(k), amplify.OutBits(8), amplify.Epsilon(0.25)))
		var out bytes.Buffer
		stream := must(plan.NewStream(t.Context(), &out, random(generator(1), plan.Budget().SeedBits)))
		stream.Write(make([]byte, runBlocks*blockBits/8)) // Close repeats the error
		wantError(t, stream.Close(), amplify.ErrImplausibleKey, "dead source")
		if out.Len() != want {
			t.Errorf("min-entropy %d: %d constant blocks passed, want %d", k, out.Len(), want)
		}
	}
}
