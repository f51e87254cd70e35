// Package party is one party's whole step of privacy amplification, from a key file to a pad on disk.
// The amplify command is flags and printing over it, and its files are the same.
//
// [First] makes a pad and a public seed file. The other party gets that file and calls [Second], which
// makes the same pad. Package otp then sends messages with it.
//
// [Extract] and [Derive] take the same steps in memory, and [Save] puts such a pad on disk.
//
// Beyond the mathematics of package amplify, the steps
//
//   - read the key in any form of package keyfile, and refuse one that is in doubt;
//   - keep a ledger beside the key, so that its entropy is never spent twice;
//   - refuse a seed that repeats an earlier one, and a pad that is given as a key;
//   - make a second copy of a pad in the same role unable to send, if the ledger or this process knows of the first;
//   - let their files appear together, once they are on the disk, or not at all. Nothing is overwritten.
//
// Any number of goroutines and processes may call them. Those that share a key take turns. When the
// context is done, a pipe or a connection that they are reading gets a deadline that has passed.
package party

import (
	"context"
	"io"
	"os"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/party/internal/ledger"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

// A Job says what to amplify and where the results go. It needs a key and Entropy, and on files
// also Pad and Seed. Both parties heed a field unless it says otherwise.
type Job struct {
	// Key is the path of the key's file. Give just one of Key, KeyFile and KeyData.
	Key string
	// KeyFile is an open file or pipe, whose rest is the key. It is left open.
	KeyFile *os.File
	// KeyData is a key in memory, in any form that a file may have. It is not changed.
	KeyData []byte
	// KeyOptions say how the key is written down. Its limits and its progress come from the Job.
	KeyOptions keyfile.Options
	// KeyBits, if not zero, uses only the start of the key.
	KeyBits int
	// Ledger is the path of the ledger for a key in memory or from a pipe. Without it such a key has
	// none, and the result warns of that. A key in a file always has its ledger at its path + ".used".
	// Many keys may share a ledger, but each call reads its key once for each entry.
	Ledger string
	// Block, if not empty, names the block that the key is of. Runs with one name count as runs on one key, even if
	// it has been corrected in between. Never give one name to two blocks in one ledger.
	Block string
	// DiscardEarlier declares that every copy of every earlier pad from this key was destroyed unused. All else
	// that was published still counts. A key that has been corrected no longer matches its entry, so other keys of
	// this length in the ledger count too, with a warning, unless the Blocks of both are named and differ.
	DiscardEarlier bool
	// Earlier is the first party's [Result.Earlier], for a second party whose ledger may lack some of it, or
	// an account that an error gave. Nothing is counted twice. It can only shorten the pad that is allowed.
	Earlier string

	// Entropy is what this party believes of the key.
	Entropy amplify.Entropy
	// PlanOptions set ε, the pad's length and the like. What the ledger lists is added to [amplify.SpentBits],
	// and it keeps the greatest of those for later runs. It also supplies [amplify.CorrectionBits].
	PlanOptions []amplify.PlanOption
	// Family, if not nil, is the family to use. The second party refuses a seed file of another.
	// For Trevisan's extractor, put [amplify.UseTrevisan] in PlanOptions.
	Family *amplify.Family

	// Pad is the path of the new pad. Its state file is at Pad + ".state".
	Pad string
	// Seed is the path of the seed file, which the first party writes and the second reads.
	Seed string
	// SeedReader gives the second party the seed file. Seed then only names it in errors.
	SeedReader io.Reader
	// SeedData is the same for a seed file in memory.
	SeedData []byte
	// PadBuffer and SeedBuffer, if not nil, receive the outputs of [Extract] and [Derive], which then allocate
	// none. The second needs 512 bytes more than the seed and the syndrome, and twice that sum for Armor.
	PadBuffer, SeedBuffer []byte
	// ReceiveOnly promises that the pad from [Derive] will not be sent with. Without that, Derive refuses to make a
	// pad that the ledger lists again. [First] and [Second] save a copy that cannot send.
	ReceiveOnly bool
	// Armor has the first party write the seed file as text. The second party detects that.
	Armor bool
	// SeedSource gives the first party true random bytes, as for [amplify.WithSeedSource].
	SeedSource io.Reader
	// AuthPad is the path of an earlier pad. The first party tags the seed file with it. The second
	// party verifies that tag, besides the [Trust] that it must give.
	AuthPad string

	// Kernel, Threads and MaxMemory are as for [amplify.WithKernel], [amplify.WithThreads] and
	// [amplify.WithMaxMemory]. MaxMemory also counts a key that has to be held in memory.
	Kernel    string
	Threads   int
	MaxMemory int64
	// Progress, if not nil, is told from time to time what share of a step is done. The names of the
	// steps are for people, and may change.
	Progress func(step string, done float64)
	// Announce, if not nil, is told before the long work of a warning for which the user may want to stop it,
	// such as the size of a large seed file. [Result.Cautions] has that warning too.
	Announce func(amplify.Warning)
}

// A Result describes a pad that has been made. Nothing in it tells of the key or the pad.
type Result struct {
	// Fingerprint is the seed's, as 32 hexadecimal digits.
	Fingerprint string
	Budget      amplify.Budget
	// Cautions are what the user should be told: a safeguard that did not apply, or a doubtful figure.
	Cautions []amplify.Warning
	// Warnings are their texts.
	Warnings []string
	// Earlier is the first party's account of all that was given away before this run, or empty if nothing was.
	// Send it with the fingerprint, for the second party's [Job.Earlier].
	Earlier string
	// KeyForm says how the key was read.
	KeyForm keyfile.Form
	// CorrectedBits is how many bits of its key the second party corrected, if the seed file has a syndrome.
	// The key itself is not changed.
	CorrectedBits int
	// ReceiveOnly is set if this copy cannot send: this party has made this pad before, or has asked for such a
	// copy on disk.
	ReceiveOnly bool
}

// Errors match one of these, or one of packages amplify, keyfile and otp, under [errors.Is], unless
// they come from reading or writing. A Job that makes no sense is an [amplify.ErrInvalid].
var (
	// ErrLedgerDamaged reports a ledger that cannot be trusted to list every earlier pad.
	ErrLedgerDamaged = ledger.ErrDamaged
	// ErrSeedRepeated reports a seed with the same random bits as an earlier one in the ledger.
	ErrSeedRepeated = diag.ErrSeedRepeated
)

// First makes a pad and its seed file. Send the file to the other party, and the fingerprint over a
// channel that you trust, unless the Job has an AuthPad.
//
// After an error there is no new file, and nothing of the key is spent. If the key has a ledger entry already, that
// notes what the run said of error correction, for a later run that leaves it out.
func First(ctx context.Context, job Job) (Result, error) {
	return newStep(ctx, job, otp.First, new(files)).run()
}

// Second reads the first party's seed file, checks it, and makes the same pad. Every Trust that is given
// must hold. The pad may be no longer than this party's own Entropy and options allow.
//
// Once the seed file is trusted, the ledger records its tag and its syndrome, which are public whatever follows.
// After an error there is no other new file, unless the error says that the output is complete.
func Second(ctx context.Context, job Job, trust Trust, more ...Trust) (Result, error) {
	return newStep(ctx, job, otp.Second, new(files), append([]Trust{trust}, more...)...).run()
}

// Extract is [First] in memory: it returns the pad and the seed file, and ignores Job.Pad and Job.Seed. It gives
// no warning for a key without a ledger, so extract from such a key only once.
func Extract(ctx context.Context, job Job) (pad, seedFile []byte, result Result, err error) {
	out := new(buffers)
	result, err = newStep(ctx, job, otp.First, out).run()
	pad, seedFile = out.take(err)
	return pad, seedFile, result, err
}

// Derive is [Second] in memory: it returns the pad, and ignores Job.Pad. For a second copy, see [Job.ReceiveOnly].
func Derive(ctx context.Context, job Job, trust Trust, more ...Trust) (pad []byte, result Result, err error) {
	out := new(buffers)
	result, err = newStep(ctx, job, otp.Second, out, append([]Trust{trust}, more...)...).run()
	pad, _ = out.take(err)
	return pad, result, err
}
