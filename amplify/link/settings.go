package link

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/internal/counts"
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/internal/share"
)

// Settings are those of one end. Both ends must have the same Model and Log2Epsilon, and [Open] says which differ.
type Settings struct {
	// Model says what a block is, and how much of it the adversary may know. It has no default.
	Model Model
	// Log2Epsilon gives the greatest distance of each block's key from uniform. The default, for 0, is 2^-64.
	Log2Epsilon float64

	// KeyOptions say how [Link.File] reads a key, and whether a key is samples. KeyBits, unless it is 0, is how many of
	// a file's first bits to use.
	KeyOptions keyfile.Options
	KeyBits    int
	// Timeout is how long the peer may take over one message, besides some time for the length of a block. The default,
	// for 0, is a minute, and the most is [MaxTimeout].
	Timeout time.Duration
	// SeedSource gives this end's seeds and nonces. Its bytes must be uniform, unknown to the adversary beforehand, and
	// never given twice. The default, for nil, is the system's generator, which is only computationally random.
	SeedSource io.Reader
	// Options say how the work is done: its kernel, threads and memory.
	Options []amplify.Option
}

// MaxTimeout is 2^40 ns, rounded down. So 40 bits pay for the time at which a message comes.
const MaxTimeout = 18 * time.Minute

// A Model is made by one of the functions that return one. The zero value is refused.
type Model struct {
	terms   map[string]string // as the ends compare them, by the names in agreed
	stated  amplify.Entropy
	isKey   bool
	quality float64
	decoys  amplify.DecoyCounts // which has no counts
}

// agreed are the settings in which both ends must agree, in the order in which they are sent.
var agreed = []string{
	"leak", "min_entropy", "entropy_rate", "single_photon", "quality", "intensities", "probabilities",
	"epsilon", "reply_share", "store_id",
}

func statedModel(name string, value any, entropy amplify.Entropy) Model {
	return Model{terms: map[string]string{name: fmt.Sprint(value)}, stated: entropy, isKey: true}
}

// Leak is for blocks that are uniform keys, of each of which the adversary may know so many bits. Like every stated
// entropy, that must hold given all the other blocks, later ones too.
func Leak(bits int) Model { return statedModel("leak", bits, amplify.Leak(bits)) }

// LeakShare is [Leak] as a share of each key's length, from 0 to 1. It is rounded up.
func LeakShare(x float64) Model {
	return statedModel("leak", fmt.Sprint(x, " of a block"), amplify.ForKey(func(keyBits int) (amplify.Entropy, error) {
		if !share.Valid(x) {
			return amplify.Entropy{}, diag.Invalid("the leak is a share of %v, which must be from 0 to 1", x)
		}
		return amplify.Leak(share.Up(keyBits, x)), nil
	}))
}

// MinEntropy is for blocks that are keys, each with this min-entropy.
func MinEntropy(bits int) Model { return statedModel("min_entropy", bits, amplify.MinEntropy(bits)) }

// EntropyRate is [MinEntropy] for each bit of a key, from 0 to 1.
func EntropyRate(rate float64) Model {
	return statedModel("entropy_rate", rate, amplify.EntropyRate(rate))
}

// SinglePhoton is for the detections of BB84 with single photons. The quality is that of [amplify.BB84Run], and is 1
// for perfectly prepared states.
func SinglePhoton(quality float64) Model {
	return Model{terms: map[string]string{"single_photon": "given", "quality": fmt.Sprint(quality)}, quality: quality}
}

// Decoy is for the detections of BB84 with weak pulses. It takes the mean photon numbers of the signal and of one or
// two decoys, the brightest first, and how often each is sent.
func Decoy(intensities, probabilities []float64) Model {
	list := func(values []float64) string {
		return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ",")
	}
	return Model{
		terms:  map[string]string{"intensities": list(intensities), "probabilities": list(probabilities)},
		decoys: amplify.DecoyCounts{Intensities: slices.Clone(intensities), Probabilities: slices.Clone(probabilities)},
	}
}

func (m Model) hasDecoys() bool { _, has := m.terms["intensities"]; return has }

// classes returns how many intensities are counted apart.
func (m Model) classes() int { return max(1, len(m.decoys.Intensities)) }

// A tally counts the rows of one basis, for each intensity.
type tally struct{ rows, errors []int64 }

func (m Model) newTally() tally { return tally{make([]int64, m.classes()), make([]int64, m.classes())} }

// entropy returns what the model makes of a block's counts.
func (m Model) entropy(key, test tally) amplify.Entropy {
	switch {
	case m.isKey:
		return m.stated
	case m.hasDecoys():
		c := m.decoys
		c.KeyDetections, c.KeyErrors, c.TestDetections, c.TestErrors = key.rows, key.errors, test.rows, test.errors
		return amplify.DecoyRun{Counts: c}.Entropy()
	}
	rate := float64(test.errors[0]) / float64(max(1, test.rows[0]))
	return amplify.BB84Run{SampleBits: int(test.rows[0]), ErrorRate: rate, Quality: m.quality}.Entropy()
}

// Check returns the error that [Open] would for these settings, without a connection.
func (s Settings) Check() error {
	m := s.Model
	if m.terms == nil {
		return diag.Invalid("the link has no Model; use SinglePhoton, Decoy, Leak, LeakShare, MinEntropy or EntropyRate")
	}
	if s.Timeout < 0 || s.Timeout > MaxTimeout {
		return diag.Invalid("the timeout is %v, and must be from 0 to %v", s.Timeout, MaxTimeout)
	}
	if !m.isKey && (s.KeyBits != 0 || !reflect.ValueOf(s.KeyOptions).IsZero()) {
		return diag.Invalid("the settings for the form of a key do not go with a table of detections")
	}
	if _, err := amplify.Resolve(s.options()...); err != nil {
		return err
	}

	// A block of the greatest length shows all that is wrong whatever the block.
	key, test := m.newTally(), m.newTally()
	key.rows[0], test.rows[0] = MaxKeyBits, 1
	var err error
	if m.hasDecoys() {
		c := counts.Counts(m.decoys)
		c.KeyDetections, c.KeyErrors, c.TestDetections, c.TestErrors = key.rows, key.errors, test.rows, test.errors
		err, m = c.Check(), Leak(0)
	}
	if err == nil {
		_, err = amplify.NewPlan(MaxKeyBits, m.entropy(key, test), amplify.Log2Epsilon(s.log2Epsilon()))
	}
	if errors.Is(err, amplify.ErrNotEnoughEntropy) {
		return nil
	}
	return err
}

func (s Settings) log2Epsilon() float64 { return cmp.Or(s.Log2Epsilon, -64) }

func (s Settings) options(more ...amplify.Option) []amplify.Option {
	own := []amplify.Option{
		amplify.WithSeedSource(s.SeedSource), amplify.WithSamples(s.KeyOptions.SampleBits(), s.KeyOptions.LSBFirst),
	}
	return slices.Concat(s.Options, own, more)
}

// draw fills b with public random bytes.
func (s Settings) draw(b []byte) error {
	_, err := io.ReadFull(cmp.Or(s.SeedSource, rand.Reader), b)
	if bitstring.Ended(err) {
		return diag.Invalid("the source of seeds has run out")
	}
	return err
}

// terms returns a line for each of the agreed settings, which is empty if it is not given.
func (s Settings) terms(store keystore.Status) []string {
	terms := maps.Clone(s.Model.terms)
	terms["epsilon"] = fmt.Sprintf("2^%.10g", s.log2Epsilon()) // since machines round a logarithm differently
	terms["reply_share"] = fmt.Sprint(store.ReplyShare)
	terms["store_id"] = hex.EncodeToString(store.ID[:])
	var lines []string
	for _, name := range agreed {
		lines = append(lines, terms[name])
	}
	return lines
}

// compareTerms names each setting in which the ends differ.
func compareTerms(own, peer []string) error {
	var formats []string
	var args []any
	shown := func(value string) string { return cmp.Or(strings.Trim(strconv.QuoteToASCII(value), `"`), "not given") }
	for i, name := range agreed {
		if own[i] == peer[i] {
			continue
		}
		var setting any = diag.Setting{Go: name, Name: name}
		if name == "store_id" {
			setting = "the store's id"
		}
		formats = append(formats, "%s is %s here and %s there")
		args = append(args, setting, shown(own[i]), shown(peer[i]))
	}
	if formats == nil {
		return nil
	}
	err := diag.Invalid("the two ends' settings differ: "+strings.Join(formats, "; "), args...)
	return diag.Advise(err, "Nothing was spent. Give both the same.")
}
