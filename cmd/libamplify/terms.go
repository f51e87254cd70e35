//go:build cgo

package main

import (
	"bytes"
	"cmp"
	"io"
	"os"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/share"
)

// terms are what a job's settings ask of a plan.
type terms struct {
	entropy amplify.Entropy
	options []amplify.PlanOption
	family  *amplify.Family // nil unless it is set
}

func (s *settings) terms() (t terms, err error) {
	t.entropy, err = s.entropy()
	if err != nil {
		return t, err
	}
	switch {
	case s.epsilon != nil && s.log2Epsilon != nil:
		return t, invalid("give only one of epsilon and log2_epsilon")
	case s.smoothing != nil && s.log2Smoothing != nil:
		return t, invalid("give only one of smoothing and log2_smoothing")
	case s.seedLeak != nil && s.seedLeakShare != nil:
		return t, invalid("give only one of seed_leak and seed_leak_share")
	}
	ask(&t, s.epsilon, amplify.Epsilon)
	ask(&t, s.log2Epsilon, amplify.Log2Epsilon)
	ask(&t, s.smoothing, amplify.Smoothing)
	ask(&t, s.log2Smoothing, amplify.Log2Smoothing)
	ask(&t, s.errors, amplify.ErrorRate)
	ask(&t, s.seedLeak, amplify.SeedLeak)
	ask(&t, s.seedLeakShare, amplify.SeedLeakShare)
	ask(&t, s.outBits, amplify.OutBits)
	ask(&t, s.confirmBits, amplify.ConfirmBits)
	ask(&t, s.replyShare, amplify.ReplyShare)
	ask(&t, s.spentBits, amplify.SpentBits)
	ask(&t, s.totalBits, amplify.TotalBits)
	if s.isLink() && !s.hasLeak() {
		t.options = append(t.options, amplify.RequireSyndrome())
	}
	if s.family == dodisName {
		return t, diag.Advise(invalid("dodis is only a bare function"), "For a weak seed, give %s.", diag.SeedLeak)
	}
	if s.family != "" {
		t.family = new(amplify.Family)
		err = t.family.UnmarshalText([]byte(s.family))
		ask(&t, t.family, amplify.UseFamily)
	}
	return t, err
}

// ask adds an option, if its setting is given.
func ask[T any](t *terms, setting *T, option func(T) amplify.PlanOption) {
	if setting != nil {
		t.options = append(t.options, option(*setting))
	}
}

// A planner is [amplify.NewPlan] or [amplify.NewStreamPlan].
type planner func(keyBits int, entropy amplify.Entropy, opts ...amplify.PlanOption) (*amplify.Plan, error)

// plan is for the first party or a stream. It records the budget.
func (j *job) plan(newPlan planner, keyBits int) (*amplify.Plan, error) {
	t, err := j.terms()
	if err != nil {
		return nil, err
	}
	plan, err := newPlan(keyBits, t.entropy, t.options...)
	if err == nil {
		j.results.addPlan(plan)
	}
	return plan, err
}

func (s *settings) hasLeak() bool { return s.leak != nil || s.leakShare != nil }
func (s *settings) isBB84() bool  { return s.qber != nil || s.sampleBits != nil || s.quality != nil }
func (s *settings) isLink() bool  { return s.isBB84() || s.decoy != nil }

func (s *settings) entropy() (amplify.Entropy, error) {
	var none amplify.Entropy
	stated := countGiven(s.leak != nil, s.leakShare != nil, s.minEntropy != nil, s.entropyRate != nil)
	switch {
	case s.leak != nil && s.leakShare != nil:
		return none, invalid("give only one of leak and leak_share")
	case stated > 1:
		return none, invalid("give only one of a leak, min_entropy and entropy_rate")
	case s.leakShare != nil && !share.Valid(*s.leakShare):
		return none, invalid("the leak is a share of %v, which must be from 0 to 1", *s.leakShare)
	case s.decoy == nil && s.decoyProof != "":
		return none, invalid("decoy_proof needs decoy")
	case s.isLink() && stated > 0 && !s.hasLeak():
		return none, invalid("BB84 works out the entropy itself, and does not go with min_entropy or entropy_rate")
	case s.isLink():
		return s.linkEntropy()
	case s.minEntropy != nil:
		return amplify.MinEntropy(*s.minEntropy), nil
	case s.entropyRate != nil:
		return amplify.EntropyRate(*s.entropyRate), nil
	case s.hasLeak():
		return s.afterLeak(amplify.Leak), nil
	}
	return none, diag.Advise(invalid("no leak is given"),
		"Say how many bits the adversary may know with %s, or give min_entropy or entropy_rate.", diag.Leak)
}

func (s *settings) linkEntropy() (amplify.Entropy, error) {
	switch {
	case s.decoy != nil && s.isBB84():
		return amplify.Entropy{}, invalid("qber, sample_bits and quality are for single photons, and not for decoy")
	case s.decoy != nil:
		counts, err := amplify.ReadDecoyCounts(bytes.NewReader(*s.decoy))
		return s.afterLeak(func(leak int) amplify.Entropy {
			return amplify.DecoyRun{Counts: counts, LeakBits: leak, Proof: amplify.DecoyProof(s.decoyProof)}.Entropy()
		}), diag.InFile("decoy", err)
	case s.qber == nil || s.sampleBits == nil:
		return amplify.Entropy{}, invalid("BB84 needs both qber and sample_bits")
	}
	run := amplify.BB84Run{SampleBits: *s.sampleBits, ErrorRate: *s.qber, Quality: *cmp.Or(s.quality, new(1.0))}
	return s.afterLeak(func(leak int) amplify.Entropy {
		run.LeakBits = leak
		return run.Entropy()
	}), nil
}

// afterLeak returns a model's entropy for the job's leak, which may be a share of the key.
func (s *settings) afterLeak(model func(leakBits int) amplify.Entropy) amplify.Entropy {
	if s.leakShare == nil {
		return model(*cmp.Or(s.leak, new(0)))
	}
	return amplify.ForKey(func(keyBits int) (amplify.Entropy, error) {
		return model(share.Up(keyBits, *s.leakShare)), nil
	})
}

func (j *job) options() []amplify.Option {
	return []amplify.Option{
		amplify.WithKernel(j.kernel), amplify.WithThreads(j.threads), amplify.WithMaxMemory(int64(j.maxMemory)),
		amplify.WithWarnings(func(w amplify.Warning) { j.results.warn(w) }),
	}
}

func (s *settings) hasWeakSeed() bool {
	return s.seedLeak != nil && *s.seedLeak > 0 || s.seedLeakShare != nil && *s.seedLeakShare > 0
}

// withSeedSource calls draw with the job's source of seeds, which is nil for the system's generator.
func (j *job) withSeedSource(draw func(source io.Reader) error) error {
	switch {
	case j.seedData != nil && j.seedSource != "":
		return invalid("give only one of seed_source and seed_data")
	case j.seedData != nil:
		return draw(bytes.NewReader(*j.seedData))
	case j.seedSource == "" && j.hasWeakSeed():
		return invalid("seed_leak is about your own random bits: give them as seed_source, or as a stream's seed")
	case j.seedSource == "":
		return draw(nil)
	}
	return j.withFile(j.seedSource, func(file *os.File) error {
		if err := party.CheckSeedSource(file, nil); err != nil {
			return err
		}
		return draw(file)
	})
}
