package cli

import (
	"math/big"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
)

// These are the flags that describe a QKD link.

func (f *padFlags) isBB84() bool { return f.QBER != nil || f.SampleBits != nil || f.Quality != nil }

// load checks the flags, and reads the file that they name.
func (f *padFlags) load(s *session) error {
	isLink := f.Decoy != "" || f.isBB84()
	isStated := f.Leak != nil || f.MinEntropy != nil || f.EntropyRate != nil
	if isLink && !isStated {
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
	return diag.InFile(displayName(f.Decoy), err)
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
