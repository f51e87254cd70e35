package scenarios

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/internal/senders"
)

type scenario struct {
	name  string
	key   key // that both parties start with
	needs needs
	steps []step
}

// needs says which front ends can play a scenario. Each also plays those that need less.
type needs int

const (
	anywhere    needs = iota // no ledger
	inMemory                 // a ledger of any kind, so the calls in memory serve too
	onFiles                  // a ledger beside the key
	inLibraries              // a ledger for keys in memory, which the command does not have
)

// A key describes random bits. Two that differ only in errors differ in just so many places.
type key struct {
	bits, percentOnes, number, errors int
}

func (k key) withErrors(errors int) key {
	k.errors = errors
	return k
}

func (k key) other(number int) key {
	k.number = number
	return k
}

func (k key) bytes() []byte {
	rng := rand.New(rand.NewPCG(uint64(k.bits), uint64(k.number)))
	b := make([]byte, k.bits/8)
	for i := range k.bits {
		if x := rng.IntN(100); x < k.percentOnes || k.percentOnes == 0 && x < 50 {
			b[i/8] |= 1 << (i % 8)
		}
	}
	if k.errors > 0 {
		for _, i := range rng.Perm(k.bits)[:k.errors] {
			b[i/8] ^= 1 << (i % 8)
		}
	}
	return b
}

// A person is a party, and the name of its folder.
type person string

const (
	alice person = "alice"
	bob   person = "bob"
)

type step struct {
	who      person
	call     string
	settings string
	want     outcome
	key      key
}

func (p person) first(settings string, want outcome) step  { return p.calls("first", settings, want) }
func (p person) second(settings string, want outcome) step { return p.calls("second", settings, want) }
func (p person) stream(settings string, want outcome) step { return p.calls("stream", settings, want) }
func budget(settings string, want outcome) step            { return alice.calls("budget", settings, want) }

func (p person) calls(call, settings string, want outcome) step {
	return step{who: p, call: call, settings: settings, want: want}
}

// has puts a key in the party's file.
func (p person) has(k key) step { return step{who: p, call: "has", key: k} }

var destroyPads = step{call: "destroy"}

// An outcome is what the table says of a call.
type outcome struct {
	status, bits, correctedBits int
	log2Distance                float64
	kinds                       string
}

var (
	invalid = outcome{status: 2}
	failed  = outcome{status: 3}
	tooFew  = outcome{status: 4}
)

// hashed is an output of m bits from k of min-entropy, by the leftover hash lemma.
func hashed(m, k int) outcome { return outcome{bits: m, log2Distance: float64(m-k)/2 - 1} }

// longest is the longest pad from k bits of min-entropy, for ε = 2^-64.
func longest(k int) outcome { return hashed((k-126)&^7, k) }

// link is the whole bytes of so many bits under a bound for BB84, whose distance is always ε.
func link(bits int) outcome { return outcome{bits: bits &^ 7, log2Distance: -64} }

// blocks is a stream of so many such outputs.
func blocks(count int, each outcome) outcome {
	return outcome{bits: count * each.bits, log2Distance: each.log2Distance + math.Log2(float64(count))}
}

func (o outcome) corrects(bits int) outcome {
	o.correctedBits = bits
	return o
}

// warns takes the kinds in alphabetical order.
func (o outcome) warns(kinds ...string) outcome {
	o.kinds = strings.Join(kinds, " ")
	return o
}

// settings have the names of docs/reference/c.md, and paths from the party's folder. Besides those, key is the key's
// file, key_data a file to read into memory in its place, and pad and seed are the files of the step.
type settings map[string]string

// with returns a copy with words of the form name=value. An empty value removes the setting.
func (s settings) with(words string) settings {
	result := maps.Clone(s)
	for word := range strings.FieldsSeq(words) {
		name, value, _ := strings.Cut(word, "=")
		result[name] = value
	}
	maps.DeleteFunc(result, func(_, value string) bool { return value == "" })
	return result
}

// A call is one step as a front end gets it. Its output goes to the file of the setting pad.
type call struct {
	name, folder string
	settings     settings
	// For a second party: the first party's printed command, and the settings that this stands for.
	command string
	printed settings
}

func (c call) path(setting string) string {
	if c.settings[setting] == "" {
		return ""
	}
	return filepath.Join(c.folder, c.settings[setting])
}

// A report is a front end's answer, under the keys of the command's JSON.
type report struct {
	figures
	Kinds                         []string `json:"warning_kinds"`
	Fingerprint, Earlier, Command string
	Error                         string
}

// figures must be the same from every front end.
type figures struct {
	Status          int
	KeyBits         int     `json:"key_bits"`
	LeakBits        int     `json:"leak_bits"`
	ConfirmBits     int     `json:"confirm_bits"`
	SpentBits       int     `json:"spent_bits"`
	CorrectionBits  int     `json:"correction_bits"`
	SyndromeBits    int     `json:"syndrome_bits"`
	SeedLeakBits    int     `json:"seed_leak_bits"`
	MaxOutputBits   int     `json:"max_output_bits"`
	OutputBits      int     `json:"output_bits"`
	WrittenBits     int     `json:"written_bits"`
	CorrectedBits   int     `json:"corrected_bits"`
	Log2Epsilon     float64 `json:"log2_epsilon"`
	Log2Information float64 `json:"log2_information"`
	Log2Failure     float64 `json:"log2_failure"`
	outputHash      [sha256.Size]byte
}

func TestScenarios(t *testing.T) {
	senders.Forget()
	ends := frontEnds(t)
	for _, s := range table {
		t.Run(s.name, func(t *testing.T) {
			if testing.Short() && s.key.bits > medium.bits {
				t.Skip("the key is long")
			}
			t.Parallel()
			var inGo []figures
			for _, end := range ends {
				if s.needs > end.offers {
					continue
				}
				t.Run(end.name, func(t *testing.T) {
					got := play(t, s, end)
					if end.name == "Go" {
						inGo = got
					}
					for i, want := range inGo {
						if got[i] != want {
							t.Errorf("step %d gives\n%+v, and in Go\n%+v", i+1, got[i], want)
						}
					}
				})
			}
		})
	}
}

// A game is a scenario under way. The parties share nothing but the seed files.
type game struct {
	name string
	t    *testing.T
	end  frontEnd
	root string

	// Of the latest first party that made a pad.
	printed   settings
	command   string
	pad, seed []byte
}

// play returns the figures of each step.
func play(t *testing.T, s scenario, end frontEnd) []figures {
	g := &game{name: s.name, t: t, end: end, root: t.TempDir()}
	key := s.key.bytes()
	for _, p := range []person{alice, bob} {
		check(os.Mkdir(g.folder(p), 0o700))
		g.write(p, "key", key)
		g.write(p, "source", randomBytes(s.name, len(key)))
		for name, text := range counts {
			g.write(p, name, []byte(text))
		}
	}
	all := make([]figures, len(s.steps))
	for i, step := range s.steps {
		switch step.call {
		case "has":
			g.write(step.who, "key", step.key.bytes())
		case "destroy":
			for _, path := range must(filepath.Glob(filepath.Join(g.root, "*", "*.pad*"))) {
				check(os.Remove(path))
			}
		default:
			all[i] = g.take(step, fmt.Sprint("step", i+1), len(key))
		}
	}
	return all
}

func (g *game) folder(p person) string { return filepath.Join(g.root, string(p)) }

func (g *game) write(p person, name string, data []byte) {
	check(os.WriteFile(filepath.Join(g.folder(p), name), data, 0o600))
}

// randomBytes is a source that is enough for any seed of a key of so many bytes.
func randomBytes(name string, keyBytes int) []byte {
	b := make([]byte, 2*keyBytes+64)
	rand.NewChaCha8(sha256.Sum256([]byte(name))).Read(b)
	return b
}

// prepare gives each step its own files. Seeds come from fixed sources, so all front ends make the same pads.
func (g *game) prepare(s step, name string, keyBytes int) call {
	c := call{name: s.call, folder: g.folder(s.who)}
	given := settings{}
	switch s.call {
	case "first":
		g.write(s.who, name+".source", randomBytes(g.name+name, keyBytes))
		given = settings{"key": "key", "pad": name + ".pad", "seed": name + ".seed", "seed_source": name + ".source"}
	case "second":
		g.write(s.who, g.printed["seed"], g.seed)
		given = g.printed.with("pad=" + name + ".pad")
		c.command, c.printed = g.command, g.printed
	case "stream":
		blockBytes := given.with(s.settings).integer("block_bits") / 8
		g.write(s.who, name+".seed", randomBytes(name, blockBytes)[:blockBytes])
		given = settings{"key_data": "key", "pad": name + ".out", "seed": name + ".seed"}
	}
	c.settings = given.with(s.settings)
	return c
}

func (g *game) take(s step, name string, keyBytes int) figures {
	c := g.prepare(s, name, keyBytes)
	r := g.end.run(c)
	output, _ := os.ReadFile(c.path("pad")) // there is none from a budget or after a failure
	fail := func(format string, a ...any) {
		g.t.Fatalf("%s (%s, %s %s): %s", name, s.who, s.call, s.settings, fmt.Sprintf(format, a...))
	}

	got := outcome{r.Status, r.OutputBits, r.CorrectedBits, r.Log2Epsilon, ""}
	got = got.warns(slices.Compact(slices.Sorted(slices.Values(r.Kinds)))...)
	if s.call == "stream" {
		got.bits = r.WrittenBits
		r.Log2Failure = 0 // only the command has it for all the blocks
	}
	if isJustAbove(got.log2Distance, s.want.log2Distance) {
		got.log2Distance = s.want.log2Distance
	}
	if got != s.want {
		fail("\n got %+v %s\nwant %+v", got, r.Error, s.want)
	}
	if s.call != "budget" && 8*len(output) != got.bits {
		fail("the output has %d bits, and the report says %d", 8*len(output), got.bits)
	}
	if r.Status != 0 {
		return figures{Status: r.Status}
	}
	if want := log2Failure(r.figures); s.call != "stream" && !isJustAbove(r.Log2Failure, want) {
		fail("the figure to quote is 2^%v, want 2^%v", r.Log2Failure, want)
	}

	switch s.call {
	case "first":
		g.pad, g.seed, g.command = output, must(os.ReadFile(c.path("seed"))), r.Command
		g.printed = c.settings.with("pad= seed_source= errors= out_bits= confirm_bits= family= discard_earlier= block=")
		g.printed["fingerprint"], g.printed["earlier"] = r.Fingerprint, r.Earlier
	case "second":
		if !bytes.Equal(output, g.pad) {
			fail("the pad is not the first party's")
		}
	}
	r.outputHash = sha256.Sum256(output)
	return r.figures
}

// isJustAbove allows a bound to be rounded up.
func isJustAbove(got, want float64) bool { return want-1e-12 <= got && got <= want+1e-6 }

// log2Failure adds the chance that keys which differ pass the confirmation to the distance.
func log2Failure(f figures) float64 {
	collision := (math.Ceil(float64(f.KeyBits)/128) + 1) * math.Exp2(-128)
	return min(0, math.Log2(math.Exp2(f.Log2Epsilon)+math.Exp2(-float64(f.ConfirmBits))+collision))
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
