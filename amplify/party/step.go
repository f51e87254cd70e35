package party

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/spool"
	"github.com/privamp/privamp/otp"
)

// A step is one call of First or Second.
type step struct {
	Job
	ctx          context.Context
	role         otp.Role
	fingerprints []string // that the seed must have
	trusts       []Trust
	cleanups     []func()

	key     *key
	authPad *otp.Pad // or nil
	plan    *amplify.Plan
	seed    *amplify.Seed
	outputs outputs
	result  Result

	ledger               *ledger.Ledger
	pending              ledger.Run
	history              ledger.History
	known                ledger.Account // what the Job says was given away, which the ledger is to keep
	earlier              string         // the account before this run, for the other party
	statedCorrectionBits int
	ownConfirmation      amplify.Confirmation // of the second party's key, before any correction
	isAttemptKept        bool
}

func newStep(ctx context.Context, job Job, role otp.Role, out outputs, trusts ...Trust) *step {
	return &step{Job: job, ctx: ctx, role: role, outputs: out, trusts: trusts}
}

func (s *step) isInMemory() bool {
	_, ok := s.outputs.(*buffers)
	return ok
}

func (s *step) run() (Result, error) {
	defer s.close()
	makePad := s.first
	if s.role == otp.Second {
		makePad = s.second
	}
	for _, stage := range []func() error{s.accept, s.checkJob, s.openKey, s.openAuthPad, s.openLedger, makePad} {
		if err := stage(); err != nil {
			return Result{}, s.explain(err)
		}
	}
	s.result.Fingerprint = s.seed.Fingerprint()
	s.result.Budget = s.plan.Budget()
	s.addTagToFailure()
	s.result.KeyForm = s.key.Form
	if doubt := s.key.Doubt(); doubt != nil {
		s.caution(diag.WarnOf(diag.KeyForm, diag.InFile(s.key.name, doubt)))
	}
	s.result.Cautions = append(s.result.Cautions, s.plan.Cautions()...)
	if s.result.Budget.ConfirmBits == 0 {
		s.warn(diag.NoConfirmation, "with no confirmation bits, nothing shows whether the two keys are equal.")
	}
	s.result.Warnings = diag.Texts(s.result.Cautions, diag.InGo)
	return s.result, nil
}

const maxBlockBytes = 200

func (s *step) checkJob() error {
	known, isAccount := ledger.ParseAccount(s.Earlier)
	s.known = known
	onFiles, hasSeed := !s.isInMemory(), s.SeedReader != nil || s.SeedData != nil
	switch {
	case onFiles && s.Pad == "":
		return diag.Invalid("the Job names no Pad")
	case s.Seed == "" && (s.role == otp.First && onFiles || s.role == otp.Second && !hasSeed):
		return diag.Invalid("the Job names no Seed")
	case s.SeedReader != nil && s.SeedData != nil:
		return diag.Invalid("the Job has both a SeedReader and SeedData")
	case onFiles && s.role == otp.First && filepath.Clean(s.Pad) == filepath.Clean(s.Seed):
		return diag.Invalid("the pad and the seed file both have the name %s", s.Pad)
	case s.MaxMemory < 0:
		return diag.Invalid("the memory limit is %d, and must not be negative", s.MaxMemory)
	case !isAccount:
		return diag.Advise(diag.Invalid("%s is not an account of earlier runs", diag.Earlier),
			"Give it exactly as the first party's report has it.")
	case len(s.Block) > maxBlockBytes:
		return diag.Invalid("the block's name has %d bytes, and the limit is %d", len(s.Block), maxBlockBytes)
	}
	return nil
}

// explain adds what only this package knows to an error of package amplify.
func (s *step) explain(err error) error {
	if errors.Is(err, os.ErrDeadlineExceeded) && s.ctx.Err() != nil {
		return s.ctx.Err()
	}
	if s.key == nil {
		return err
	}
	if short, ok := errors.AsType[*amplify.MemoryError](err); ok {
		return &amplify.MemoryError{NeededBytes: short.NeededBytes + s.key.HeldBytes()}
	}
	if errors.Is(err, amplify.ErrImplausibleKey) {
		return diag.InFile(s.key.name, err)
	}
	if errors.Is(err, amplify.ErrKeysDiffer) {
		return s.adviseRetry(diag.InFile(s.key.name, err))
	}
	if errors.Is(err, amplify.ErrSelfCheck) {
		if changed := s.key.CheckUnchanged(); changed != nil {
			return diag.InFile(s.key.name, changed)
		}
	}
	return err
}

func (s *step) warn(kind, format string, a ...any) { s.caution(diag.Warn(kind, format, a...)) }
func (s *step) caution(w amplify.Warning)          { s.result.Cautions = append(s.result.Cautions, w) }

// later has f called when the step ends.
func (s *step) later(f func())         { s.cleanups = append(s.cleanups, f) }
func (s *step) closeLater(c io.Closer) { s.later(func() { c.Close() }) }

func (s *step) close() {
	for _, f := range slices.Backward(s.cleanups) {
		f()
	}
}

// interruptible has the end of the context stop a read that waits, if r is a pipe or a connection.
func (s *step) interruptible(r io.Reader) {
	if waiting, ok := r.(interface{ SetReadDeadline(time.Time) error }); ok {
		stop := context.AfterFunc(s.ctx, func() { waiting.SetReadDeadline(time.Now()) })
		s.later(func() { stop() })
	}
}

// progress returns the function that reports on a step of this name, or nil.
func (s *step) progress(name string) func(done float64) {
	if s.Progress == nil {
		return nil
	}
	return func(done float64) { s.Progress(name, done) }
}

// options returns those of package amplify, for a step of this name.
func (s *step) options(name string) []amplify.Option {
	opts := []amplify.Option{
		amplify.WithKernel(s.Kernel), amplify.WithThreads(s.Threads), amplify.WithProgress(s.progress(name)),
		amplify.WithWarnings(s.caution), amplify.WithSamples(s.KeyOptions.SampleBits(), s.KeyOptions.LSBFirst),
	}
	if s.MaxMemory > 0 {
		opts = append(opts, amplify.WithMaxMemory(max(1, s.MaxMemory-s.heldBytes())))
	}
	return opts
}

// heldBytes returns the memory that the key takes so far.
func (s *step) heldBytes() int64 {
	if s.key == nil {
		return 0
	}
	return s.key.HeldBytes()
}

// spool returns a private place for a file of about this size, where a negative one is unknown.
func (s *step) spool(size int64) (amplify.SeedFile, error) {
	if s.isInMemory() {
		file := new(memory.Slice(memory.Bytes(int(max(0, size)))[:0]))
		s.later(func() { clear(*file) })
		return file, nil
	}
	file, err := spool.New(size, s.MaxMemory > 0, filepath.Dir(s.Pad))
	if err != nil {
		return nil, err
	}
	s.closeLater(file)
	return file, nil
}
