// Package terms turns named settings into a plan or a job, once for the command's flags, C and Python.
//
// The command embeds the groups of settings, whose tags describe its flags. The C library sets the same fields by
// name, and Python passes its keywords on to that.
package terms

import (
	"bytes"
	"io"
	"os"
	"path/filepath"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

// Terms are all the settings. A nil pointer or a zero value is one that was left out.
type Terms struct {
	Entropy
	Link
	Photons
	Form
	Function
	Work

	KeyBits              *Count
	SpentBits, TotalBits *Count
	ReplyShare           *Share
	HealthTests          bool    // of a stream
	Timeout              *Amount // of a link, in seconds

	Ledger, Block, Earlier string
	DiscardEarlier         bool

	SeedSource           Input
	SeedFile             Input // for a second party
	Fingerprint, AuthPad string
	Unauthenticated      bool
	Armor, ReceiveOnly   bool

	faults map[string]error // for each name that has been set, nil unless its value is out of range
}

// Work says how the work is done.
type Work struct {
	Kernel    string   `placeholder:"TIER" predictor:"kernel" help:"@kernel"`
	Threads   Count    `placeholder:"N" help:"Use at most N threads (default: all)."`
	MaxMemory ByteSize `placeholder:"SIZE" help:"@max_memory"`
}

// Options returns those of package amplify.
func (w Work) Options() []amplify.Option {
	return []amplify.Option{
		amplify.WithKernel(w.Kernel), amplify.WithThreads(int(w.Threads)), amplify.WithMaxMemory(int64(w.MaxMemory)),
	}
}

// An Input is the path of a file, or else its contents.
type Input struct {
	Path string
	Data []byte
}

// An Opener opens a path as a front end does, until its call ends.
type Opener func(path string) (*os.File, error)

// IsGiven reports whether there is either.
func (in Input) IsGiven() bool { return in.Path != "" || in.Data != nil }

// String returns the name by which the other party would have the file.
func (in Input) String() string { return filepath.Base(in.Path) }

func (in Input) open(open Opener) (io.Reader, error) {
	if in.Path == "" {
		return bytes.NewReader(in.Data), nil
	}
	return open(in.Path)
}

// DisplayName returns the name of a path in errors.
func DisplayName(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// Source returns the source of seeds, which is nil for the system's generator.
func (t *Terms) Source(open Opener) (io.Reader, error) {
	if t.SeedSource.IsGiven() {
		return t.SeedSource.open(open)
	}
	if t.SeedLeak != nil && t.SeedLeak.value.Sign() > 0 {
		return nil, diag.Invalid("%s is about the source of the seed, and needs %s, or a stream's own seed",
			diag.SeedLeak, diag.SeedSource)
	}
	return nil, nil
}

// Job returns a party's, which lacks only its key and the places of its outputs.
func (t *Terms) Job(role otp.Role, open Opener) (job party.Job, err error) {
	if t.HealthTests {
		return job, diag.Invalid("%s is only for a stream", named("health_tests"))
	}
	request, err := t.Request(open)
	if err != nil {
		return job, err
	}
	if t.leavesLeakOut() {
		request.Options = append(request.Options, amplify.RequireSyndrome())
	}
	job = party.Job{
		Entropy: request.Entropy, PlanOptions: request.Options, Family: request.Family,
		Ledger: t.Ledger, Block: t.Block, Earlier: t.Earlier, DiscardEarlier: t.DiscardEarlier,
		Armor: t.Armor, ReceiveOnly: t.ReceiveOnly, AuthPad: t.AuthPad,
		Kernel: t.Kernel, Threads: int(t.Threads), MaxMemory: int64(t.MaxMemory),
	}
	job.KeyOptions, job.KeyBits, err = t.Reading()
	switch {
	case err != nil:
	case role == otp.First:
		job.SeedSource, err = t.Source(open)
	case t.SeedFile.IsGiven():
		job.Seed = DisplayName(t.SeedFile.Path)
		job.SeedReader, err = t.SeedFile.open(open)
	}
	return job, err
}

// Trust returns why a second party believes the seed file, besides the Job's AuthPad.
func (t *Terms) Trust() (party.Trust, error) {
	isVouchedFor := t.Fingerprint != "" || t.AuthPad != ""
	fingerprint, unauthenticated := named("fingerprint"), named("unauthenticated")
	switch {
	case isVouchedFor && t.Unauthenticated:
		return party.Trust{}, diag.Invalid("%s does not go with %s or %s", unauthenticated, fingerprint, diag.AuthPad)
	case !isVouchedFor && !t.Unauthenticated:
		err := diag.Invalid("nothing vouches for the seed, and with a seed of her choice an adversary knows the pad")
		return party.Trust{}, diag.Advise(err, "Give the first party's %s. To compare fingerprints afterwards, set %s.",
			fingerprint, unauthenticated)
	case t.Fingerprint != "":
		return party.Fingerprint(t.Fingerprint), nil
	}
	return party.Unauthenticated(), nil
}
