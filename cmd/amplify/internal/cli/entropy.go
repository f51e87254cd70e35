package cli

import (
	"cmp"
	"math/big"
	"path/filepath"
	"strconv"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
)

// entropyFlags state what the adversary knows, and how close to uniform the output must be.
type entropyFlags struct {
	Leak        *amount   `group:"Entropy" placeholder:"BITS" help:"@leak"`
	MinEntropy  *amount   `group:"Entropy" placeholder:"BITS" help:"@min_entropy"`
	EntropyRate *share    `group:"Entropy" placeholder:"RATE" help:"@entropy_rate"`
	Epsilon     *distance `group:"Entropy" placeholder:"E" help:"@epsilon"`
	Smoothing   *distance `group:"Entropy" placeholder:"D" help:"@smoothing"`
	OutBits     *count    `group:"Entropy" placeholder:"M" help:"@out_bits"`
	SeedLeak    *amount   `group:"Entropy" placeholder:"BITS" help:"@seed_leak"`
}

// padFlags add the flags that apply only to pads.
type padFlags struct {
	entropyFlags
	ConfirmBits *count `group:"Entropy" placeholder:"T" help:"@confirm_bits"`
	Errors      *share `group:"Entropy" placeholder:"RATE" help:"@errors"`

	QBER       *share `name:"qber" group:"BB84" placeholder:"Q" help:"@qber"`
	SampleBits *count `group:"BB84" placeholder:"R" help:"@sample_bits"`
	Quality    *share `group:"BB84" placeholder:"q" help:"The quality of the preparation (default: 1)."`
	Decoy      string `group:"BB84" placeholder:"FILE" predictor:"file" help:"@decoy"`
	DecoyProof string `group:"BB84" placeholder:"NAME" predictor:"proof" help:"@decoy_proof"`

	decoyCounts   amplify.DecoyCounts // of that file
	isLeakImplied bool                // --leak was left out, so a syndrome must be all of error correction
}

var entropyHelp = helpTexts{
	"leak": "How many bits of the key the adversary may know, such as 200 or 10%. " +
		"It assumes a uniform key: for any other, give --min-entropy.",
	"min_entropy":  "The key's min-entropy, in place of --leak.",
	"entropy_rate": "The min-entropy for each key bit, in place of --leak.",
	"epsilon":      "The output's greatest distance from uniform (default: 2^-64).",
	"smoothing":    "The entropy is a smooth min-entropy of this parameter.",
	"out_bits":     "The length of the output (default: the most that --epsilon allows).",
	"confirm_bits": "The length of the tag that shows whether the keys differ (default: 64).",
	"errors": "First party: the keys may differ in this share of their bits, from 0.01% to 11%. " +
		"The seed file then corrects them, and the budget pays for that.",
	"qber": "The error rate that the run tolerates, fixed beforehand. " +
		"--leak is then all that error correction has disclosed.",
	"sample_bits": "How many bits, besides the key's, were compared to estimate the error rate.",
	"seed_leak":   "The min-entropy that the seed lacks, such as 100, or 5% of the seed. Each party states its own.",
	"decoy":       "Decoy-state counts, as JSON or a table. --leak is then all that error correction has disclosed.",
	"decoy_proof": "serfling, or in budget also published, to compare with papers (default: serfling).",
}

// check reports the errors that can be found without reading the key.
func (f *entropyFlags) check() error {
	stated := 0
	for _, given := range []bool{f.Leak != nil, f.MinEntropy != nil, f.EntropyRate != nil} {
		if given {
			stated++
		}
	}
	switch {
	case stated == 0:
		return diag.Advise(usage("no leak is given"),
			"Say how many bits the adversary may know with --leak, or give --min-entropy or --entropy-rate.")
	case stated > 1:
		return usage("give only one of --leak, --min-entropy and --entropy-rate")
	case f.Epsilon != nil && f.Epsilon.high >= -1:
		return diag.Advise(usage("--epsilon is %s, and must be above 0 and below 1/2", f.Epsilon.text),
			"The default is 2^-64.")
	}
	return cmp.Or(refuseFraction("--leak", f.Leak, "key"), refuseFraction("--min-entropy", f.MinEntropy, "key"),
		refuseFraction("--seed-leak", f.SeedLeak, "seed"))
}

// refuseFraction refuses less than one bit, which was surely meant as a share of the whole.
func refuseFraction(flag string, a *amount, whole string) error {
	if a == nil || a.percent || a.value.Sign() == 0 || a.value.Cmp(big.NewRat(1, 1)) >= 0 {
		return nil
	}
	percent := new(big.Rat).Mul(a.value, big.NewRat(100, 1))
	digits, _ := percent.FloatPrec() // exact, since every number here is decimal or a power of two
	return diag.Advise(usage("%s %s is less than one bit: the flag counts bits", flag, a.text),
		"For a share of the %s, write %s %s%%.", whole, flag, percent.FloatString(digits))
}

// entropy rounds a leak up, and an entropy down.
func (f *entropyFlags) entropy(keyBits int) (amplify.Entropy, error) {
	if err := f.check(); err != nil {
		return amplify.Entropy{}, err
	}
	name, value, state := "leak", f.Leak, amplify.Leak
	if f.MinEntropy != nil {
		name, value, state = "min-entropy", f.MinEntropy, amplify.MinEntropy
	} else if f.EntropyRate != nil {
		name, value, state = "entropy-rate", &f.EntropyRate.amount, amplify.MinEntropy
	}
	bits, err := value.bits(keyBits, f.Leak != nil)
	if err != nil {
		const advice = "It counts bits, and cannot exceed the key's length."
		return amplify.Entropy{}, diag.Advise(usage("--%s %v", name, err), advice)
	}
	return state(bits), nil
}

func (f *entropyFlags) planOptions() (opts []amplify.PlanOption) {
	if f.Epsilon != nil {
		opts = append(opts, amplify.Log2Epsilon(f.Epsilon.low))
	}
	if f.Smoothing != nil {
		opts = append(opts, amplify.Log2Smoothing(f.Smoothing.high))
	}
	if f.OutBits != nil {
		opts = append(opts, amplify.OutBits(int(*f.OutBits)))
	}
	if f.SeedLeak != nil {
		opts = append(opts, f.SeedLeak.asSeedLeak())
	}
	return opts
}

func (a *amount) asSeedLeak() amplify.PlanOption {
	if a.percent {
		share, _ := a.value.Float64()
		return amplify.SeedLeakShare(share)
	}
	bits, err := toInt(a.value, true, amplify.MaxKeyBits)
	if err != nil {
		bits = amplify.MaxKeyBits // which leaves nothing either
	}
	return amplify.SeedLeak(int(bits))
}

// hasWeakSeed reports whether the seed is said to lack any entropy.
func (f *entropyFlags) hasWeakSeed() bool { return f.SeedLeak != nil && f.SeedLeak.value.Sign() > 0 }

func (f *padFlags) planOptions() []amplify.PlanOption {
	opts := f.entropyFlags.planOptions()
	if f.ConfirmBits != nil {
		opts = append(opts, amplify.ConfirmBits(int(*f.ConfirmBits)))
	}
	if f.isLeakImplied {
		opts = append(opts, amplify.RequireSyndrome())
	}
	if f.Errors != nil {
		rate, _ := f.Errors.value.Float64()
		opts = append(opts, amplify.ErrorRate(rate))
	}
	return opts
}

func (f *padFlags) plan(keyBits int, more ...amplify.PlanOption) (*amplify.Plan, error) {
	entropy, err := f.entropy(keyBits)
	if err != nil {
		return nil, err
	}
	opts := append(f.planOptions(), more...)
	return amplify.NewPlan(keyBits, entropy, opts...)
}

// args returns the flags that the second party must state for itself.
func (f *padFlags) args() (args []string) {
	switch {
	case f.isLeakImplied:
	case f.Leak != nil:
		args = append(args, "--leak", f.Leak.text)
	case f.MinEntropy != nil:
		args = append(args, "--min-entropy", f.MinEntropy.text)
	default:
		args = append(args, "--entropy-rate", f.EntropyRate.text)
	}
	if f.QBER != nil {
		args = append(args, "--qber", f.QBER.text, "--sample-bits", f.SampleBits.String())
	}
	if f.Quality != nil {
		args = append(args, "--quality", f.Quality.text)
	}
	if f.Decoy != "" {
		args = append(args, "--decoy", filepath.Base(f.Decoy))
	}
	if f.SeedLeak != nil {
		args = append(args, "--seed-leak", f.SeedLeak.text)
	}
	if f.Epsilon != nil {
		args = append(args, "--epsilon", f.Epsilon.text)
	}
	if f.Smoothing != nil {
		args = append(args, "--smoothing", f.Smoothing.text)
	}
	return args
}

func (c count) String() string { return strconv.Itoa(int(c)) }
