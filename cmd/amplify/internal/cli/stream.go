package cli

import (
	"cmp"
	"errors"
	"io"
	"os"
	"sync"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/health"
	"github.com/privamp/privamp/internal/ledgerfile"
	"github.com/privamp/privamp/internal/power"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

type streamCommand struct {
	BlockBits   terms.Count `required:"" placeholder:"N" help:"@stream_block_bits"`
	HealthTests bool        `help:"@stream_health_tests"`
	terms.Entropy
	terms.Form
	familyFlag
	RawSeed    string `group:"Seed" xor:"out,source" placeholder:"FILE" predictor:"file" help:"Use this bare seed."`
	RawSeedOut string `group:"Seed" xor:"out" placeholder:"FILE" predictor:"file" help:"Save the seed that is drawn."`
	SeedSource string `group:"Seed" xor:"source" placeholder:"FILE" predictor:"file" help:"@stream_seed_source"`
	FreshSeeds bool   `group:"Seed" help:"Use a new seed for each block. In the seed's file, each takes whole bytes."`
}

var streamHelp = helpTexts{
	"stream_block_bits":   "The length of each block. The entropy flags are about one block.",
	"stream_health_tests": "Also run the two continuous tests of SP 800-90B on the samples, and stop if one fails.",
	"stream_seed_source":  "Draw from this source of true random bytes (default: the system's generator).",
}

func (*streamCommand) Help() string {
	return `Blocks and outputs are joined bit by bit, and the report goes to standard error. Example:

    amplify stream --block-bits 1024 --entropy-rate 0.7 --out-bits 512 < noise.bin > random.bin`
}

func (c *streamCommand) Run(s *session) error {
	in, reading, err := s.openFilter(c.Form)
	if err != nil {
		return err
	}
	if err := ledgerfile.CheckNotLinked(safefile.PathOf(in)); err != nil {
		return err
	}
	t := terms.Terms{Entropy: c.Entropy, Function: c.function()}
	request, err := t.Request(s.open)
	if err != nil {
		return err
	}
	plan, err := amplify.NewStreamPlan(int(c.BlockBits), request.Entropy, request.Options...)
	if err != nil {
		return err
	}
	s.caution(plan.Cautions()...)
	if safefile.HasCompanion(safefile.PathOf(in), frame.LedgerSuffix) {
		s.warn(diag.SpentInput,
			"pads were made from this input, and a stream does not count them. Add their bits to the leak.")
	}
	stream, saveSeeds, err := c.start(s, plan, in, reading)
	if err != nil {
		return err
	}
	reading.Progress = s.progress.of("Hashing")
	form, droppedBits, err := keyfile.Stream(stream, in, reading)
	if errors.Is(err, keyfile.ErrRefused) {
		err = diag.InFile(terms.DisplayName("-"), err)
	}
	err = cmp.Or(err, stream.Close())
	s.warnOfForm("-", form)

	// Output that was written cannot be recalled, so save its seeds and report it even after an error.
	totals := stream.Totals()
	totals.DroppedKeyBits += droppedBits
	if err == nil || totals.Blocks > 0 {
		err = cmp.Or(err, saveSeeds(), c.report(s, plan.Budget(), totals, form))
	}
	if errors.Is(err, amplify.ErrImplausibleKey) {
		return diag.Advise(err, "The stream stopped there. Check the source, and the entropy that is stated for it.")
	}
	return err
}

// openFilter returns standard input and how to read it, for a command that writes secret bytes to standard output.
func (s *session) openFilter(form terms.Form) (in *os.File, reading keyfile.Options, err error) {
	if isTerminal(s.stdout) {
		err := diag.Invalid("the output is secret raw bytes, and standard output is a terminal")
		return nil, reading, diag.Advise(err, "Send it to a file or a pipe.")
	}
	t := terms.Terms{Form: form}
	reading, _, err = t.Reading()
	if err == nil {
		in, err = s.open("-")
	}
	if err != nil {
		return nil, reading, err
	}
	return in, reading, otp.CheckNotPad(safefile.PathOf(in))
}

// start returns the stream, and the function that publishes the seeds that it has drawn.
func (c *streamCommand) start(
	s *session, plan *amplify.Plan, in *os.File, reading keyfile.Options,
) (*amplify.Stream, func() error, error) {
	b := plan.Budget()
	seeds, err := c.seeds(s, plan, in)
	if err != nil {
		return nil, nil, err
	}
	save := func() error { return nil }
	if c.RawSeedOut != "" {
		file, err := s.create(c.RawSeedOut, "--raw-seed-out", safefile.Public)
		if err != nil {
			return nil, nil, err
		}
		seeds = io.TeeReader(seeds, file)
		save = sync.OnceValue(func() error { return safefile.Publish(file) })
	}
	t := terms.Terms{HealthTests: c.HealthTests}
	checks := t.StreamChecks(reading)
	if c.FreshSeeds {
		stream, err := plan.NewFreshStream(s.ctx, s.stdout, seeds, s.options(checks...)...)
		return stream, save, err
	}
	size := int64(bitstring.Bytes(b.SeedBits))
	s.heldBytes += size
	if memory.Allowed(2*size, 0) < 2*size {
		return nil, nil, &amplify.MemoryError{NeededBytes: size}
	}
	seed := make([]byte, size)
	if _, err := io.ReadFull(seeds, seed); err != nil {
		return nil, nil, err
	}
	// A stream may run until it is interrupted, so its one seed is saved before any output.
	stream, err := plan.NewStream(s.ctx, &after{step: save, w: s.stdout}, seed, s.options(checks...)...)
	return stream, save, err
}

func (c *streamCommand) seeds(s *session, plan *amplify.Plan, key *os.File) (io.Reader, error) {
	b := plan.Budget()
	if info, err := os.Stat(c.RawSeed); err == nil && info.Mode().IsRegular() {
		if _, err := s.openSeeds(c.RawSeed, key); err != nil {
			return nil, err
		}
	}
	size := int64(bitstring.Bytes(b.SeedBits))
	switch {
	case c.RawSeed != "" && !c.FreshSeeds:
		seed, err := s.openRawSeed(c.RawSeed, b.SeedBits)
		return io.NewSectionReader(seed, 0, size), err
	case c.RawSeed != "":
		if info, err := os.Stat(c.RawSeed); err == nil && info.Size() > 0 && info.Size()%size == 0 {
			size = info.Size()
		}
		seeds, err := s.openRawSeeds(c.RawSeed, size)
		if err != nil {
			return nil, err
		}
		return io.NewSectionReader(seeds, 0, (seeds.Bits+7)/8), nil
	}
	t := terms.Terms{Entropy: c.Entropy, SeedSource: terms.Input{Path: c.SeedSource}}
	source, err := t.Source(func(path string) (*os.File, error) { return s.openSeeds(path, key) })
	if err != nil {
		return nil, err
	}
	return plan.Seeds(s.options(amplify.WithSeedSource(source))...)
}

// openSeeds opens a source of seeds. Seeds are public, so it refuses the key and other secret files.
func (s *session) openSeeds(path string, key *os.File) (*os.File, error) {
	file, err := s.open(path)
	if err != nil {
		return nil, err
	}
	return file, party.CheckSeedSource(file, key)
}

// after is a writer that runs a step before each write.
type after struct {
	step func() error
	w    io.Writer
}

func (a *after) Write(b []byte) (int, error) {
	if err := a.step(); err != nil {
		return 0, err
	}
	return a.w.Write(b)
}

// streamFields is the JSON report of the stream command.
type streamFields struct {
	blockFields
	amplify.StreamTotals
	Log2Failure      float64        `json:"log2_failure"`
	Log2BlockEpsilon float64        `json:"log2_block_epsilon"`
	KeyFormat        keyfile.Format `json:"key_format"`
	Kernel           string         `json:"kernel"`
}

// blockFields embeds the budget of one block a level deeper than the totals, so that encoding/json
// prefers the totals' bounds to the block's bounds of the same name.
type blockFields struct{ amplify.Budget }

func (c *streamCommand) report(s *session, b amplify.Budget, t amplify.StreamTotals, form keyfile.Form) error {
	var r report
	r.field("Blocks", "%d, each of %d bits with %d of min-entropy, read as %s",
		t.Blocks, b.KeyBits, b.MinEntropyBits, form.Description)
	r.field("Output", "%d bits for each block by %v, %d in all", b.OutputBits, b.Family, t.WrittenBits)
	if b.SeedLeakBits > 0 {
		r.field("Seed", "lacks %d of its %d bits, which each block's output pays for", b.SeedLeakBits, b.SeedBits)
	}
	if c.HealthTests {
		r.field("Health", "these blocks passed the repetition count and adaptive proportion tests, with α = 2^%d",
			health.Log2Alpha)
	}
	if t.DroppedKeyBits > 0 || t.DroppedOutputBits > 0 {
		r.field("Dropped", "%d bits of a last partial block, and %d of a last partial output byte",
			t.DroppedKeyBits, t.DroppedOutputBits)
	}
	r.field("Distance", "at most %s from uniform in total, and %s for each block",
		power.Format(t.Log2Epsilon), power.Format(b.Log2Epsilon))
	s.caution(t.Cautions()...)
	return s.printTo(s.stderr, &r, streamFields{
		blockFields:      blockFields{Budget: b},
		StreamTotals:     t,
		Log2Failure:      t.Log2Epsilon,
		Log2BlockEpsilon: b.Log2Epsilon,
		KeyFormat:        form.Format,
		Kernel:           s.kernel,
	})
}
