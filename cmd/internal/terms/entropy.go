package terms

import (
	"cmp"
	"io"
	"math/big"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
)

// Entropy states what the adversary knows, and how close to uniform the output must be.
type Entropy struct {
	Leak        *Amount   `group:"Entropy" placeholder:"BITS" help:"@leak"`
	MinEntropy  *Amount   `group:"Entropy" placeholder:"BITS" help:"@min_entropy"`
	EntropyRate *Share    `group:"Entropy" placeholder:"RATE" help:"@entropy_rate"`
	Epsilon     *Distance `group:"Entropy" placeholder:"E" help:"@epsilon"`
	Smoothing   *Distance `group:"Entropy" placeholder:"D" help:"@smoothing"`
	OutBits     *Count    `group:"Entropy" placeholder:"M" help:"@out_bits"`
	SeedLeak    *Amount   `group:"Entropy" placeholder:"BITS" help:"@seed_leak"`
}

// Link describes keys that may differ, as those of a QKD link do.
type Link struct {
	ConfirmBits *Count `group:"Entropy" placeholder:"T" help:"@confirm_bits"`
	Errors      *Share `group:"Entropy" placeholder:"RATE" help:"@errors"`

	QBER       *Share `name:"qber" group:"BB84" placeholder:"Q" help:"@qber"`
	SampleBits *Count `group:"BB84" placeholder:"R" help:"@sample_bits"`
	Quality    *Share `group:"BB84" placeholder:"q" help:"The quality of the preparation (default: 1)."`
	Decoy      Input  `group:"BB84" placeholder:"FILE" predictor:"file" help:"@decoy"`
	DecoyProof string `group:"BB84" placeholder:"NAME" predictor:"proof" help:"@decoy_proof"`
}

// EntropyHelp has the long texts that the fields name.
var EntropyHelp = map[string]string{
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

// A Request is what the terms ask of a plan.
type Request struct {
	Entropy  amplify.Entropy
	Options  []amplify.PlanOption
	Family   *amplify.Family // nil unless it is given
	KeyBits  int             // 0 unless the entropy implies the key's length
	Warnings []amplify.Warning
}

// Request checks all that can be checked without the key, and reads any file that the entropy names.
func (t *Terms) Request(open Opener) (Request, error) {
	return t.request(open, amplify.ReadDecoyCounts)
}

// BudgetRequest is [Terms.Request] for a plan that hashes no key, and so may have a model's counts.
func (t *Terms) BudgetRequest(open Opener) (Request, error) {
	var warnings []amplify.Warning
	r, err := t.request(open, func(file io.Reader) (counts amplify.DecoyCounts, err error) {
		counts, warnings, err = amplify.ReadExpectedDecoyCounts(file)
		return counts, err
	})
	r.Warnings = warnings
	return r, err
}

type countsReader func(io.Reader) (amplify.DecoyCounts, error)

func (t *Terms) request(open Opener, readCounts countsReader) (r Request, err error) {
	if err := t.checkEntropy(); err != nil {
		return r, err
	}
	r.Entropy, r.KeyBits, err = t.entropy(open, readCounts)
	if err != nil {
		return r, err
	}
	r.Family, err = t.padFamily()
	if r.Family != nil {
		r.Options = append(r.Options, amplify.UseFamily(*r.Family))
	}
	r.Options = append(r.Options, t.planOptions()...)
	return r, err
}

func (t *Terms) isBB84() bool { return t.QBER != nil || t.SampleBits != nil || t.Quality != nil }
func (t *Terms) isLink() bool { return t.isBB84() || t.Decoy.IsGiven() }

func (t *Terms) leavesLeakOut() bool { return t.isLink() && t.Leak == nil }

func (t *Terms) checkEntropy() error {
	leak, minEntropy, rate := named("leak"), named("min_entropy"), named("entropy_rate")
	qber, sampleBits, decoy := named("qber"), named("sample_bits"), named("decoy")
	stated := len(t.given("leak", "min_entropy", "entropy_rate"))
	ofLink := t.given("single_photon", "intensities", "probabilities", "timeout")
	switch {
	case len(ofLink) > 0:
		return diag.Invalid("%s is only for a link", named(ofLink[0]))
	case stated > 1:
		return diag.Invalid("give only one of %s, %s and %s", leak, minEntropy, rate)
	case stated == 0 && !t.isLink():
		return diag.Advise(diag.Invalid("no leak is given"),
			"Say how many bits the adversary may know with %s, or give %s or %s.", leak, minEntropy, rate)
	case t.isLink() && stated > 0 && t.Leak == nil:
		return diag.Invalid("BB84 works out the entropy itself, and does not go with %s or %s", minEntropy, rate)
	case t.DecoyProof != "" && !t.Decoy.IsGiven():
		return diag.Invalid("%s needs %s", named("decoy_proof"), decoy)
	case t.isBB84() && t.Decoy.IsGiven():
		return diag.Invalid("%s, %s and %s are for single photons, and do not go with %s",
			qber, sampleBits, named("quality"), decoy)
	case t.isBB84() && (t.QBER == nil || t.SampleBits == nil):
		return diag.Invalid("BB84 needs %s and %s", qber, sampleBits)
	case t.Epsilon != nil && t.Epsilon.high >= -1:
		err := diag.Invalid("%s is %s, and must be above 0 and below 1/2", named("epsilon"), t.Epsilon)
		return diag.Advise(err, "The default is 2^-64.")
	}
	return cmp.Or(refuseFraction(leak, t.Leak, "key"), refuseFraction(minEntropy, t.MinEntropy, "key"),
		refuseFraction(named("seed_leak"), t.SeedLeak, "seed"))
}

func refuseFraction(setting diag.Setting, a *Amount, whole string) error {
	if !a.isFraction() {
		return nil
	}
	percent := new(big.Rat).Mul(a.value, big.NewRat(100, 1))
	digits, _ := percent.FloatPrec() // exact, since every number here is decimal or a power of two
	return diag.Advise(diag.Invalid("%s %s is less than one bit: it counts bits", setting, a),
		"For a share of the %s, write %s %s%%.", whole, setting, percent.FloatString(digits))
}

// entropy picks the model. It rounds a leak up, and an entropy down.
func (t *Terms) entropy(open Opener, readCounts countsReader) (_ amplify.Entropy, keyBits int, _ error) {
	switch {
	case t.MinEntropy != nil:
		return inBits("min_entropy", t.MinEntropy, false, amplify.MinEntropy), 0, nil
	case t.EntropyRate != nil:
		return inBits("entropy_rate", &t.EntropyRate.Amount, false, amplify.MinEntropy), 0, nil
	case t.isBB84():
		quality := 1.0
		if t.Quality != nil {
			quality = t.Quality.float()
		}
		return inBits("leak", t.Leak, true, func(leak int) amplify.Entropy {
			return amplify.BB84(leak, int(*t.SampleBits), t.QBER.float(), quality)
		}), 0, nil
	case t.Decoy.IsGiven():
		file, err := t.Decoy.open(open)
		if err != nil {
			return amplify.Entropy{}, 0, err
		}
		counts, err := readCounts(file)
		return inBits("leak", t.Leak, true, func(leak int) amplify.Entropy {
			return amplify.DecoyRun{Counts: counts, LeakBits: leak, Proof: amplify.DecoyProof(t.DecoyProof)}.Entropy()
		}), counts.KeyBits(), diag.InFile(cmp.Or(DisplayName(t.Decoy.Path), "decoy"), err)
	}
	return inBits("leak", t.Leak, true, amplify.Leak), 0, nil
}

// inBits returns a model's entropy for an amount, which may be a share of the key, and is 0 if it is left out.
func inBits(name string, a *Amount, roundUp bool, model func(bits int) amplify.Entropy) amplify.Entropy {
	if a == nil {
		return model(0)
	}
	return amplify.ForKey(func(keyBits int) (amplify.Entropy, error) {
		bits, err := a.bits(keyBits, roundUp)
		if err != nil {
			return amplify.Entropy{}, diag.Advise(diag.Invalid("%s %v", named(name), err),
				"It counts bits, and cannot exceed the key's length.")
		}
		return model(bits), nil
	})
}

func (t *Terms) planOptions() (opts []amplify.PlanOption) {
	count := func(c *Count, option func(int) amplify.PlanOption) {
		if c != nil {
			opts = append(opts, option(int(*c)))
		}
	}
	share := func(s *Share, option func(float64) amplify.PlanOption) {
		if s != nil {
			opts = append(opts, option(s.float()))
		}
	}
	count(t.OutBits, amplify.OutBits)
	count(t.ConfirmBits, amplify.ConfirmBits)
	count(t.SpentBits, amplify.SpentBits)
	count(t.TotalBits, amplify.TotalBits)
	share(t.Errors, amplify.ErrorRate)
	share(t.ReplyShare, amplify.ReplyShare)
	if t.Epsilon != nil {
		opts = append(opts, amplify.Log2Epsilon(t.Epsilon.low))
	}
	if t.Smoothing != nil {
		opts = append(opts, amplify.Log2Smoothing(t.Smoothing.high))
	}
	if t.SeedLeak != nil {
		opts = append(opts, t.SeedLeak.asSeedLeak())
	}
	if t.leavesLeakOut() && t.Ledger == "" && t.Earlier == "" { // those may have it, and only a Job reads them
		opts = append(opts, amplify.RequireSyndrome())
	}
	return opts
}

func (a *Amount) asSeedLeak() amplify.PlanOption {
	if a.percent {
		return amplify.SeedLeakShare(a.float())
	}
	bits, err := toInt(a.value, true, amplify.MaxKeyBits)
	if err != nil {
		bits = amplify.MaxKeyBits // which leaves nothing either
	}
	return amplify.SeedLeak(int(bits))
}
