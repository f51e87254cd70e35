package scenarios

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"os"
	"strconv"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
)

// runInGo takes a step with packages party and amplify.
func runInGo(c call) (r report) {
	var err error
	switch c.name {
	case "budget":
		err = r.budget(c)
	case "stream":
		err = r.stream(c)
	default:
		err = r.step(c)
	}
	if err != nil {
		r.Status, r.Error = statusOf(err), err.Error()
	}
	return r
}

func runInGoMemory(c call) report {
	if c.name == "first" || c.name == "second" {
		c.settings = c.settings.with("key= key_data=key ledger=ledger in_memory=1")
	}
	return runInGo(c)
}

// statusOf follows the table of docs/reference/scripts.md.
func statusOf(err error) int {
	for kind, status := range map[error]int{
		amplify.ErrInvalid: 2, party.ErrSeedRepeated: 2,
		amplify.ErrKeysDiffer: 3, amplify.ErrFingerprint: 3,
		amplify.ErrNotEnoughEntropy: 4, amplify.ErrImplausibleKey: 4,
	} {
		if errors.Is(err, kind) {
			return status
		}
	}
	return 1
}

// add takes the fields of a budget or of a stream's totals, and warnings.
func (r *report) add(fields any, cautions []amplify.Warning) {
	check(json.Unmarshal(must(json.Marshal(fields)), r))
	for _, caution := range cautions {
		r.Kinds = append(r.Kinds, caution.Kind)
	}
}

func (r *report) budget(c call) error {
	plan, err := amplify.NewPlan(c.settings.integer("key_bits"), c.entropy(), c.planOptions()...)
	if err == nil {
		r.add(plan.Budget(), plan.Cautions())
	}
	return err
}

func (r *report) stream(c call) error {
	plan, err := amplify.NewStreamPlan(c.settings.integer("block_bits"), c.entropy(), c.planOptions()...)
	if err != nil {
		return err
	}
	var out bytes.Buffer
	stream, err := plan.NewStream(context.Background(), &out, c.read("seed"))
	if err != nil {
		return err
	}
	_, err = stream.Write(c.read("key_data"))
	if err := errors.Join(err, stream.Close()); err != nil {
		return err
	}
	r.add(plan.Budget(), plan.Cautions())
	r.add(stream.Totals(), stream.Totals().Cautions())
	return os.WriteFile(c.path("pad"), out.Bytes(), 0o600)
}

func (r *report) step(c call) (err error) {
	s := c.settings
	job := party.Job{
		Key: c.path("key"), KeyData: c.read("key_data"), Pad: c.path("pad"), Seed: c.path("seed"),
		KeyOptions: keyfile.Options{Format: keyfile.Format(s["key_format"])},
		Ledger:     c.path("ledger"), Block: s["block"], Earlier: s["earlier"],
		DiscardEarlier: s["discard_earlier"] != "",
		Entropy:        c.entropy(),
		PlanOptions:    c.planOptions(),
	}
	job.SeedSource = bytes.NewReader(c.read("seed_source"))
	trust := party.Fingerprint(s["fingerprint"])
	if s["unauthenticated"] != "" {
		trust = party.Unauthenticated()
	}
	var (
		result        party.Result
		pad, seedFile []byte
	)
	switch inMemory := s["in_memory"] != ""; {
	case c.name == "first" && inMemory:
		pad, seedFile, result, err = party.Extract(context.Background(), job)
		check(os.WriteFile(job.Seed, seedFile, 0o600))
	case c.name == "first":
		result, err = party.First(context.Background(), job)
	case inMemory:
		job.SeedData = c.read("seed")
		pad, result, err = party.Derive(context.Background(), job, trust)
	default:
		result, err = party.Second(context.Background(), job, trust)
	}
	if pad != nil {
		check(os.WriteFile(job.Pad, pad, 0o600))
	}
	if err == nil {
		r.add(result.Budget, result.Cautions)
		r.Fingerprint, r.Earlier, r.CorrectedBits = result.Fingerprint, result.Earlier, result.CorrectedBits
	}
	return err
}

func (c call) entropy() amplify.Entropy {
	s := c.settings
	switch {
	case s["decoy"] != "":
		counts := must(amplify.ReadDecoyCounts(bytes.NewReader(c.read("decoy"))))
		return amplify.DecoyRun{Counts: counts, LeakBits: s.integer("leak")}.Entropy()
	case s["qber"] != "":
		return amplify.BB84Run{
			LeakBits: s.integer("leak"), SampleBits: s.integer("sample_bits"), ErrorRate: s.real("qber"), Quality: 1,
		}.Entropy()
	case s["min_entropy"] != "":
		return amplify.MinEntropy(s.integer("min_entropy"))
	case s["entropy_rate"] != "":
		return amplify.EntropyRate(s.real("entropy_rate"))
	}
	return amplify.Leak(s.integer("leak"))
}

func (c call) planOptions() (opts []amplify.PlanOption) {
	s := c.settings
	for name, value := range s {
		switch name {
		case "log2_epsilon":
			opts = append(opts, amplify.Log2Epsilon(s.real(name)))
		case "errors":
			opts = append(opts, amplify.ErrorRate(s.real(name)))
		case "out_bits":
			opts = append(opts, amplify.OutBits(s.integer(name)))
		case "confirm_bits":
			opts = append(opts, amplify.ConfirmBits(s.integer(name)))
		case "seed_leak":
			opts = append(opts, amplify.SeedLeak(s.integer(name)))
		case "family":
			opts = append(opts, amplify.UseFamily(must(amplify.ParseFamily(value))))
		}
	}
	return opts
}

// read returns the file that a setting names, or nil.
func (c call) read(setting string) []byte {
	if c.settings[setting] == "" {
		return nil
	}
	return must(os.ReadFile(c.path(setting)))
}

// real returns 0 for a setting that is left out.
func (s settings) real(name string) float64 {
	if s[name] == "" {
		return 0
	}
	return must(strconv.ParseFloat(s[name], 64))
}

func (s settings) integer(name string) int { return int(s.real(name)) }
