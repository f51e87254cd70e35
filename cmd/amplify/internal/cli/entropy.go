package cli

import (
	"strconv"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/errkind"
)

// entropyFlags state what the adversary knows, and how close to uniform the output must be.
type entropyFlags struct {
	Leak        *amount   `group:"Entropy" placeholder:"BITS" help:"How many bits of the key the adversary may know, such as 200 or 10%."`
	MinEntropy  *amount   `group:"Entropy" placeholder:"BITS" help:"The key's min-entropy, in place of --leak."`
	EntropyRate *share    `group:"Entropy" placeholder:"RATE" help:"The min-entropy for each key bit, in place of --leak."`
	Epsilon     *distance `group:"Entropy" placeholder:"E" help:"The output's greatest distance from uniform (default: 2^-64)."`
	Smoothing   *distance `group:"Entropy" placeholder:"D" help:"The entropy is a smooth min-entropy of this parameter."`
	OutBits     *count    `group:"Entropy" placeholder:"M" help:"The length of the output (default: the most that --epsilon allows)."`
}

// padFlags add what only the making of a pad needs.
type padFlags struct {
	entropyFlags
	ConfirmBits *count `group:"Entropy" placeholder:"T" help:"The length of the tag that shows whether the keys differ (default: 64)."`

	QBER       *share `name:"qber" group:"BB84" placeholder:"Q" help:"The error rate that the run tolerates, fixed beforehand. --leak is then what error correction disclosed."`
	SampleBits *count `group:"BB84" placeholder:"R" help:"How many bits, besides the key's, were compared to estimate the error rate."`
	Quality    *share `group:"BB84" placeholder:"q" help:"The quality of the preparation (default: 1)."`
}

type familyFlag struct {
	Family *amplify.Family `placeholder:"NAME" predictor:"family" help:"The hash family: ${families} (default: the first)."`
}

func (f familyFlag) family() amplify.Family {
	if f.Family == nil {
		return amplify.ModifiedToeplitz
	}
	return *f.Family
}

// check finds the faults that need no key.
func (f *entropyFlags) check() error {
	stated := 0
	for _, given := range []bool{f.Leak != nil, f.MinEntropy != nil, f.EntropyRate != nil} {
		if given {
			stated++
		}
	}
	switch {
	case stated == 0:
		return errkind.Advise(usage("no leak is given"), "Say how many bits the adversary may know with --leak, or give --min-entropy or --entropy-rate.")
	case stated > 1:
		return usage("give only one of --leak, --min-entropy and --entropy-rate")
	case f.Epsilon != nil && f.Epsilon.high >= -1:
		return errkind.Advise(usage("--epsilon is %s, and must be above 0 and below 1/2", f.Epsilon.text), "The default is 2^-64.")
	}
	return nil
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
		return amplify.Entropy{}, errkind.Advise(usage("--%s %v", name, err), "It counts bits, and cannot pass the key's length.")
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
	return opts
}

func (f *padFlags) entropy(keyBits int) (amplify.Entropy, error) {
	stated, err := f.entropyFlags.entropy(keyBits)
	switch {
	case err != nil || f.QBER == nil && f.SampleBits == nil && f.Quality == nil:
		return stated, err
	case f.QBER == nil || f.SampleBits == nil || f.Leak == nil:
		return stated, usage("BB84 needs --qber, --sample-bits, and --leak for what error correction disclosed")
	}
	leak, err := f.Leak.bits(keyBits, true)
	errorRate, _ := f.QBER.value.Float64()
	quality := 1.0
	if f.Quality != nil {
		quality, _ = f.Quality.value.Float64()
	}
	return amplify.BB84(leak, int(*f.SampleBits), errorRate, quality), err
}

func (f *padFlags) planOptions() []amplify.PlanOption {
	opts := f.entropyFlags.planOptions()
	if f.ConfirmBits != nil {
		opts = append(opts, amplify.ConfirmBits(int(*f.ConfirmBits)))
	}
	return opts
}

func (f *padFlags) plan(keyBits int, more ...amplify.PlanOption) (*amplify.Plan, error) {
	entropy, err := f.entropy(keyBits)
	if err != nil {
		return nil, err
	}
	return amplify.NewPlan(keyBits, entropy, append(f.planOptions(), more...)...)
}

// args returns the flags that the second party must state for itself.
func (f *padFlags) args() (args []string) {
	switch {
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
	if f.Epsilon != nil {
		args = append(args, "--epsilon", f.Epsilon.text)
	}
	if f.Smoothing != nil {
		args = append(args, "--smoothing", f.Smoothing.text)
	}
	return args
}

func (c count) String() string { return strconv.Itoa(int(c)) }
