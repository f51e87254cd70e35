package cli

import (
	"fmt"
	"math"
	"math/big"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/errkind"
)

// These are the flags that describe a QKD link.

func (f *padFlags) isBB84() bool { return f.QBER != nil || f.SampleBits != nil || f.Quality != nil }

// load checks the flags, and reads the file that they name. mayHaveSyndrome is for the second party.
func (f *padFlags) load(s *session, mayHaveSyndrome bool) error {
	isLink := f.Decoy != "" || f.isBB84()
	isStated := f.Leak != nil || f.MinEntropy != nil || f.EntropyRate != nil
	if isLink && !isStated && (f.Errors != nil || mayHaveSyndrome) {
		f.Leak, f.isLeakImplied = &amount{text: "0", value: new(big.Rat)}, true
	}
	switch {
	case f.Decoy == "" && f.DecoyProof != "":
		return usage("--decoy-proof needs --decoy")
	case f.Decoy != "" && f.isBB84():
		return usage("--qber, --sample-bits and --quality are for single photons, and do not go with --decoy")
	case f.Decoy != "" && f.Leak == nil:
		return usage("--decoy needs --leak for what error correction disclosed, or --errors")
	}
	if err := f.check(); err != nil || f.Decoy == "" {
		return err
	}
	file, err := s.open(f.Decoy)
	if err != nil {
		return err
	}
	f.decoyCounts, err = amplify.ReadDecoyCounts(file)
	return errkind.InFile(displayName(f.Decoy), err)
}

func (f *padFlags) entropy(keyBits int) (amplify.Entropy, error) {
	stated, err := f.entropyFlags.entropy(keyBits)
	switch {
	case err != nil || f.Decoy == "" && !f.isBB84():
		return stated, err
	case f.Decoy == "" && (f.QBER == nil || f.SampleBits == nil || f.Leak == nil):
		return stated, usage("BB84 needs --qber, --sample-bits, and --leak for what error correction disclosed")
	}
	leak, err := f.Leak.bits(keyBits, true)
	if f.Decoy != "" {
		run := amplify.DecoyRun{Counts: f.decoyCounts, LeakBits: leak, Proof: amplify.DecoyProof(f.DecoyProof)}
		return run.Entropy(), err
	}
	errorRate, _ := f.QBER.value.Float64()
	quality := 1.0
	if f.Quality != nil {
		quality, _ = f.Quality.value.Float64()
	}
	return amplify.BB84(leak, int(*f.SampleBits), errorRate, quality), err
}

// rateWarnings compares the errors that were corrected with the rate that the run was said to tolerate.
func (f *padFlags) rateWarnings(result party.Result) []string {
	if f.QBER == nil {
		return nil
	}
	const deviations = 5
	n := float64(result.Budget.KeyBits)
	tolerated, _ := f.QBER.value.Float64()
	found := float64(result.CorrectedBits) / n
	if found <= tolerated+deviations*math.Sqrt(found*(1/n+1/float64(*f.SampleBits))) {
		return nil
	}
	return []string{fmt.Sprintf("%.3g%% of the key was wrong, which a sample within --qber %s would hardly miss. "+
		"Check that figure before you use the pad.", 100*found, f.QBER.text)}
}
