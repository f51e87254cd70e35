package amplify

import (
	"crypto/rand"
	"io"
	"runtime"

	"github.com/privamp/privamp/amplify/internal/family"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/plausible"
)

// An Option says how work is carried out. None changes the hash of a given key under a given seed.
//
// Every call accepts every option, so that one list can serve them all, and ignores those that do not
// concern it. Each option names the calls that heed it. There, "the parties' steps" are [Plan.Extract],
// [Plan.Derive] and their To forms, and "hashing" is those, [Family.HashTo], [NewHasher] and streams.
type Option func(*options)

type options struct {
	family.Config
	kernel        string
	seedSource    io.Reader
	hasSeedSource bool // of the caller's own
	authTag       func(body io.Reader) ([]byte, error)
	warn          func(Warning)
	samples       plausible.Samples
	healthTests   bool
}

// WithKernel forces one of [Kernels]. Without it, or with an empty name, the environment variable
// AMPLIFY_KERNEL chooses, or else the fastest is taken. Every call heeds it.
func WithKernel(name string) Option { return func(o *options) { o.kernel = name } }

// WithThreads sets the most threads to use. The default, also for 0, is GOMAXPROCS. Hashing,
// [Confirmation.Matches] and [ReadSeed] heed it.
func WithThreads(n int) Option { return func(o *options) { o.Threads = n } }

// WithMaxMemory bounds the working memory, which does not count the caller's own slices. Work that
// would need more is cut into blocks, which is slower. The default, also for 0, is what Linux and
// the process's limits leave; on other systems there is none. Hashing, [Family.DrawSeed] and
// [Family.Seeds] heed it.
func WithMaxMemory(bytes int64) Option { return func(o *options) { o.MaxMemory = bytes } }

// WithProgress has f called from time to time, on the caller's goroutine, with the share of the
// current call that is done. The parties' steps, [Family.HashTo], [ReadSeed], [Confirmation.Matches]
// and the hashes of a [Hasher] heed it. Streams do not.
func WithProgress(f func(done float64)) Option { return func(o *options) { o.Progress = f } }

// WithSeedSource draws seeds from r, which must give uniform bits that are independent of the key.
// The default is [crypto/rand.Reader], or for a long seed AES under a key from it. Their bits are only
// computationally random. [Plan.Extract], [Plan.ExtractTo], [Family.DrawSeed] and [Family.Seeds] heed it.
func WithSeedSource(r io.Reader) Option { return func(o *options) { o.seedSource = r } }

// WithAuthTag has [Plan.Extract] and [Plan.ExtractTo] put a tag of at most 65535 bytes in the seed file.
// tag computes it over the file's body, for instance with an earlier pad of package otp.
//
// No other call heeds it. In particular [Plan.Derive] verifies no tag: the second party does that with
// [Seed.AuthTag], or uses package party.
func WithAuthTag(tag func(body io.Reader) ([]byte, error)) Option {
	return func(o *options) { o.authTag = tag }
}

// WithWarnings has f called, on the caller's goroutine, with each warning about the key itself: that it is not
// uniform, or that it had more errors than its entropy assumes. The parties' steps and streams heed it.
// [Plan.Cautions] has the warnings that need no key.
func WithWarnings(f func(Warning)) Option { return func(o *options) { o.warn = f } }

// WithSamples says that the key is numbers of so many bits, up to 64, as a converter gives them. Each has its top bit
// first, unless lsbFirst. The check of plausibility then also refuses numbers that lie too near their mean, or each
// other, for the stated entropy. A width of 0 is the default: bytes are then taken for samples, though in only one
// of every 17 blocks of a stream if those are shorter than 8192 bits. The parties' steps and streams heed it.
func WithSamples(width int, lsbFirst bool) Option {
	return func(o *options) { o.samples = plausible.Samples{Width: width, LSBFirst: lsbFirst} }
}

// WithHealthTests has a stream run the two continuous tests of NIST SP 800-90B, with α = 2^-40. They assume that every
// sample has an equal share of a block's min-entropy. Without [WithSamples], a sample is a byte. No output comes until
// 1024 samples have passed, and a failure is an [ErrImplausibleKey]. No other call heeds it.
func WithHealthTests() Option { return func(o *options) { o.healthTests = true } }

func newOptions(list []Option) (options, error) {
	var o options
	o.NoMemory = func(bytes int64) error { return &MemoryError{bytes} }
	for _, set := range list {
		set(&o)
	}
	if o.Threads < 0 {
		return o, diag.Invalid("the number of threads is %d, and must not be negative", o.Threads)
	}
	if o.MaxMemory < 0 {
		return o, diag.Invalid("the memory limit is %d, and must not be negative", o.MaxMemory)
	}
	if o.samples.Width < 0 || o.samples.Width > 64 {
		return o, diag.Invalid("a sample must have from 1 to 64 bits, not %d", o.samples.Width)
	}
	if o.Threads == 0 {
		o.Threads = runtime.GOMAXPROCS(0)
	}
	if o.hasSeedSource = o.seedSource != nil; !o.hasSeedSource {
		o.seedSource = rand.Reader
	}
	if o.warn == nil {
		o.warn = func(Warning) {}
	}
	tier, err := kernel.Choose(o.kernel)
	if err != nil {
		return o, diag.Invalid("%v", err)
	}
	o.Tier = tier
	return o, nil
}

// during returns the options for a part of a call, which takes its progress from one share to another.
func (o options) during(from, to float64) options {
	if whole := o.Progress; whole != nil {
		o.Progress = func(done float64) { whole(from + (to-from)*done) }
	}
	return o
}

// holding returns the options for work during which so much of the memory is taken.
func (o options) holding(bytes int64) options {
	if o.MaxMemory > 0 {
		o.MaxMemory = max(1, o.MaxMemory-bytes)
	}
	return o
}

// Kernels returns the names of the kernel tiers that this CPU can run, slowest first.
func Kernels() []string {
	var names []string
	for _, tier := range kernel.Available() {
		names = append(names, tier.String())
	}
	return names
}

// Kernel returns the name of the tier that calls with these options use.
func Kernel(opts ...Option) (string, error) {
	o, err := newOptions(opts)
	if err != nil {
		return "", err
	}
	return o.Tier.String(), nil
}

// Settings are what a list of options comes to, for packages that do work of their own under them.
type Settings struct {
	Kernel    string
	Threads   int
	MaxMemory int64              // 0 for what the system allows
	Progress  func(done float64) // may be nil
}

// Resolve checks a list of options, and fills in the defaults.
func Resolve(opts ...Option) (Settings, error) {
	o, err := newOptions(opts)
	if err != nil {
		return Settings{}, err
	}
	return Settings{Kernel: o.Tier.String(), Threads: o.Threads, MaxMemory: o.MaxMemory, Progress: o.Progress}, nil
}
