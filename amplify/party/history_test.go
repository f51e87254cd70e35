package party_test

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
)

const usualHistories = 70

var historyCount = flag.Int("histories", usualHistories, "how many random histories to play")

// Two parties play random histories on one key. Each run is held between two accounts. It may allow no more
// than follows from all that its party has seen or been told, and it may refuse nothing that fits even if
// all that the party could have heard of is counted once.
//
// A party that has missed a seed file cannot count it. But every seed file is the work of one of the two, and
// the first passes its account on, so a second party that runs at once is held to all that was ever published.
func TestHistories(t *testing.T) {
	count := *historyCount
	if testing.Short() {
		count = 4
	}
	tally := map[string]int{}
	played := 0
	for seed := range count {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			played++
			h := newHistory(t, uint64(seed), tally)
			for range 10 {
				h.round()
			}
		})
	}
	t.Log(tally)
	if played < usualHistories || t.Failed() {
		return
	}
	for _, outcome := range []string{
		"first pad", "second pad", "further pad", "late pad", "pad after a missed seed file", "pad after a failure",
		"pad after a discard", "pad from a corrected key", "pad in the other role", "pad from a later weak seed",
		"recorded correction", "raised correction", "correction under another model", "limited by an earlier pad",
		"keys differ", "too many errors", "first party out of entropy", "second party out of entropy",
		"smaller correction", "repeated source",
	} {
		if tally[outcome] < 5 {
			t.Errorf("only %d runs had the outcome %q", tally[outcome], outcome)
		}
	}
}

// The keys start equal, or with this many errors. One rate is sure to correct them, and the other sure to fail.
const (
	historyErrors = historyKeyBits / 200
	ampleRate     = 0.015
	scantRate     = 0.0005
)

type player struct {
	name, folder string
	key          []byte
	least, most  account               // that its ledger must hold, and may hold
	seen         []*publication        // the seed files that it has written or read
	holds        map[*publication]bool // the pads that it has made
	wasFirst     bool
	hasFailed    bool // as the second party, in its latest run
	wasCorrected bool
	mayDiscard   bool // pads have been destroyed since it last said so
	mustDiscard  bool // its key has changed, and has no name
}

type history struct {
	t         *testing.T
	rng       *rand.Rand
	players   [2]*player
	block     string
	published []*publication
	log       []string
	tally     map[string]int
}

func newHistory(t *testing.T, seed uint64, tally map[string]int) *history {
	h := &history{t: t, rng: rand.New(rand.NewPCG(seed, 0)), tally: tally}
	h.block = oneOf(h, "", "block")
	key := h.randomBytes(historyKeyBits / 8)
	for i, name := range []string{"alice", "bob"} {
		h.players[i] = &player{
			name: name, folder: t.TempDir(), least: newAccount(), most: newAccount(), holds: map[*publication]bool{},
		}
		h.players[i].setKey(key)
	}
	if h.chance(0.6) {
		for _, i := range h.rng.Perm(historyKeyBits)[:historyErrors] {
			key[i/8] ^= 1 << (i % 8)
		}
		h.players[1].setKey(key)
	}
	return h
}

func oneOf[T any](h *history, choices ...T) T { return choices[h.rng.IntN(len(choices))] }

func (h *history) chance(p float64) bool { return h.rng.Float64() < p }

func (h *history) randomBytes(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(h.rng.Uint32())
	}
	return b
}

func (h *history) note(format string, a ...any) { h.log = append(h.log, fmt.Sprintf(format, a...)) }

func (h *history) fail(format string, a ...any) {
	h.t.Helper()
	h.t.Fatalf("%s, after (block %q):\n%s", fmt.Sprintf(format, a...), h.block, strings.Join(h.log, "\n"))
}

func (h *history) count(outcome string, happened bool) {
	if happened {
		h.tally[outcome]++
	}
}

func (h *history) keysAgree() bool { return bytes.Equal(h.players[0].key, h.players[1].key) }

func (h *history) other(p *player) *player {
	if p == h.players[0] {
		return h.players[1]
	}
	return h.players[0]
}

func (p *player) path(name string) string { return filepath.Join(p.folder, name) }

func (p *player) setKey(key []byte) {
	p.key = slices.Clone(key)
	write(p.path("key"), key)
}

func (h *history) round() {
	if !h.keysAgree() && len(h.published) > 0 && h.chance(0.2) {
		p := oneOf(h, h.players[:]...)
		h.note("%s corrects the key with another program", p.name)
		p.setKey(h.other(p).key)
		p.wasCorrected, p.mustDiscard = true, h.block == ""
	}
	mustDiscard := h.players[0].mustDiscard || h.players[1].mustDiscard
	hasFailed := h.players[0].hasFailed || h.players[1].hasFailed
	if mustDiscard || h.chance(0.2) || hasFailed && h.chance(0.5) {
		h.destroyPads()
	}

	for _, pub := range h.published {
		if p := h.other(pub.maker); pub.inUse && !p.holds[pub] && h.chance(0.15) {
			h.count("late pad", h.second(p, pub))
		}
	}
	p := oneOf(h, h.players[0], h.players[0], h.players[1])
	if pub := h.first(p); pub != nil && h.chance(0.8) {
		h.second(h.other(p), pub)
	}
}

func (h *history) destroyPads() {
	h.note("all pads are destroyed")
	for _, pub := range h.published {
		pub.inUse = false
	}
	for _, p := range h.players {
		for _, path := range must(filepath.Glob(p.path("*.pad*"))) {
			must(0, os.Remove(path))
		}
		clear(p.least.pads)
		p.mayDiscard = true
	}
}

// drawTerms changes every flag from run to run.
func (h *history) drawTerms(p *player) runTerms {
	r := runTerms{
		model:        oneOf(h, byLeak, byMinEntropy, byBB84, byBB84),
		log2Epsilon:  oneOf(h, -10.0, -40, -64, -64, -100),
		seedLeakBits: oneOf(h, 0, 0, 0, 100, 700),
		errorRate:    oneOf(h, 0, 0, scantRate, ampleRate),
		confirmBits:  oneOf(h, 32, 64, 64, 128),
		outBits:      oneOf(h, 0, 256, 800, 2000),
	}
	if r.errorRate == 0 && h.keysAgree() && h.chance(0.1) {
		r.confirmBits = 0
	}
	if r.model != byBB84 {
		r.leakBits = oneOf(h, 200, 2000, 5000)
		return r
	}
	r.qber = oneOf(h, 0.005, 0.01)
	known := p.least.correctionBits
	r.correctionBits = oneOf(h, 0, 0, known, known, known+300, known+900, known/2)
	return r
}

// job returns what both roles have in common. A party declares a discard only when that is true.
func (h *history) job(p *player, pub *publication) party.Job {
	job := party.Job{
		Key: p.path("key"), Block: h.block, Pad: p.path(pub.name + ".pad"), Seed: pub.maker.path(pub.name + ".seed"),
		PlanOptions: []amplify.PlanOption{amplify.Log2Epsilon(pub.log2Epsilon), amplify.SeedLeak(pub.seedLeakBits)},
	}
	switch pub.model {
	case byLeak:
		job.Entropy = amplify.Leak(pub.leakBits)
	case byMinEntropy:
		job.Entropy = amplify.MinEntropy(historyKeyBits - pub.leakBits)
	case byBB84:
		job.Entropy = amplify.BB84Run{
			LeakBits: pub.correctionBits, SampleBits: historySampleBits, ErrorRate: pub.qber, Quality: 1,
		}.Entropy()
	}
	isTrue := !slices.ContainsFunc(h.published, func(other *publication) bool { return other.inUse && other != pub })
	job.DiscardEarlier = p.mustDiscard || p.mayDiscard && isTrue && h.chance(0.8)
	return job
}

// accounts returns the least and the most that a party's ledger stands for in a job.
func (p *player) accounts(job party.Job) (least, most account) {
	least, most = union(p.least), union(p.most)
	if job.DiscardEarlier {
		clear(most.pads)
	}
	return least, most
}

// first returns nil if the run is refused, which gives nothing away.
func (h *history) first(p *player) *publication {
	pub := &publication{runTerms: h.drawTerms(p), name: fmt.Sprint("run", len(h.published)), maker: p, inUse: true}
	pub.key, pub.source = p.key, h.randomBytes(historyKeyBits/8+64)
	isRepeated := len(p.seen) > 0 && h.chance(0.08)
	if isRepeated {
		earlier := oneOf(h, p.seen...)
		pub.source = earlier.source
		h.note("the source of %s is used again", earlier.name)
	}
	job := h.job(p, pub)
	job.SeedSource = bytes.NewReader(pub.source)
	job.PlanOptions = append(job.PlanOptions, amplify.ConfirmBits(pub.confirmBits))
	if pub.errorRate > 0 {
		job.PlanOptions = append(job.PlanOptions, amplify.ErrorRate(pub.errorRate))
	}
	if pub.outBits > 0 {
		job.PlanOptions = append(job.PlanOptions, amplify.OutBits(pub.outBits))
	}
	result, err := party.First(h.t.Context(), job)
	b := result.Budget
	h.note("%s is first in %s, discard %v, %+v: %d bits, %v", p.name, pub.name, job.DiscardEarlier, pub.runTerms,
		b.OutputBits, err)

	least, most := p.accounts(job)
	askedBits := pub.outBits
	pub.outBits = max(8, askedBits)
	if err != nil {
		p.most.correctionBits = max(p.most.correctionBits, pub.correctionBits) // it may stand in for one left out
	}
	if errors.Is(err, party.ErrSeedRepeated) && isRepeated {
		h.count("repeated source", true)
		return nil
	}
	if err != nil {
		h.checkRefusal("first", err, pub, most)
		return nil
	}
	if isRepeated {
		h.fail("a source of seeds was accepted twice")
	}

	pub.outBits = b.OutputBits
	h.checkPad(p, pub, b, least)
	if longest := pub.outBits + union(least, pub.withPad()).spareBits(); b.MaxOutputBits > longest {
		h.fail("the report offers %d bits, and %d are allowed", b.MaxOutputBits, longest)
	}
	spareBits := union(most, pub.withPad()).spareBits()
	if askedBits == 0 && spareBits >= 8 || askedBits > 0 && askedBits != pub.outBits {
		h.fail("the pad has %d bits, and %d are allowed", pub.outBits, pub.outBits+spareBits)
	}
	h.count("first pad", true)
	h.count("limited by an earlier pad", askedBits == 0 && pub.capacity()-union(most, pub.withPad()).bits() >= 8)
	h.count("pad in the other role", len(p.seen) > 0 && !p.wasFirst)

	pub.fingerprint, pub.earlier, pub.least, pub.most = result.Fingerprint, result.Earlier, least, most
	h.published = append(h.published, pub)
	p.seen = append(p.seen, pub)
	p.wasFirst = true
	p.keep(pub, job, least, most)
	return pub
}

// second runs with the first party's flags and account, and reports whether it made the pad.
func (h *history) second(p *player, pub *publication) bool {
	job := h.job(p, pub)
	job.Earlier = pub.earlier
	trust := oneOf(h, party.Fingerprint(pub.fingerprint), party.Unauthenticated())
	result, err := party.Second(h.t.Context(), job, trust)
	h.note("%s is second in %s, discard %v, told %q: %v", p.name, pub.name, job.DiscardEarlier, job.Earlier, err)

	least, most := p.accounts(job)
	least, most = union(least, pub.least), union(most, pub.most)
	hadMissed := len(least.seeds) > len(p.least.seeds)
	canAgree := bytes.Equal(p.key, pub.key) || pub.errorRate == ampleRate
	p.seen = append(p.seen, pub)
	p.wasFirst = false
	if err != nil {
		if errors.Is(err, amplify.ErrKeysDiffer) && !canAgree {
			h.count("keys differ", pub.errorRate == 0)
			h.count("too many errors", errors.Is(err, amplify.ErrTooManyErrors))
		} else {
			h.checkRefusal("second", err, pub, most)
		}
		// The seed file is public all the same, but its pad costs this party nothing.
		p.least = union(p.least, pub.withoutPad())
		p.most = union(p.most, pub.most, pub.withoutPad())
		p.hasFailed = true
		return false
	}

	if !bytes.Equal(read(job.Pad), read(pub.maker.path(pub.name+".pad"))) {
		h.fail("the two pads differ")
	}
	h.checkPad(p, pub, result.Budget, least)
	h.count("second pad", true)
	h.count("pad after a missed seed file", hadMissed)
	h.count("pad after a failure", p.hasFailed)
	p.keep(pub, job, least, most)
	return true
}

// keep notes that a party has made a pad, on top of these accounts.
func (p *player) keep(pub *publication, job party.Job, least, most account) {
	p.least, p.most = union(least, pub.withPad()), union(most, pub.withPad())
	p.holds[pub] = true
	p.hasFailed = false
	if job.DiscardEarlier {
		p.mayDiscard, p.mustDiscard = false, false
	}
}

// checkRefusal wants a reason in the most that the party may have counted.
func (h *history) checkRefusal(role string, err error, pub *publication, most account) {
	spareBits := union(most, pub.withPad()).spareBits()
	switch {
	case errors.Is(err, amplify.ErrNotEnoughEntropy) && spareBits < 0:
		h.count(role+" party out of entropy", true)
	case errors.Is(err, amplify.ErrInvalid) && pub.understates(most):
		h.count("smaller correction", true)
	default:
		h.fail("an honest run with %d bits to spare was refused", spareBits)
	}
}

func (p *publication) understates(a account) bool {
	return 0 < p.correctionBits && p.correctionBits < a.correctionBits
}

// checkPad holds a run that made a pad to the least that its party had to count.
func (h *history) checkPad(p *player, pub *publication, b amplify.Budget, before account) {
	after := union(before, pub.withPad())
	if bits := 8 * len(read(p.path(pub.name+".pad"))); bits != pub.outBits || b.OutputBits != bits {
		h.fail("the pad has %d bits, its report says %d, and its seed file %d", bits, b.OutputBits, pub.outBits)
	}
	if pub.understates(before) {
		h.fail("a correction of %d bits was accepted after one of %d", pub.correctionBits, before.correctionBits)
	}
	if distance := pub.log2Distance(after.bits()); b.Log2Epsilon < distance || b.Log2Failure < distance {
		h.fail("the report gives a distance of 2^%v, and the truth is 2^%v", b.Log2Epsilon, distance)
	}
	if b.CorrectionBits < after.correctionBits {
		h.fail("the report has %d bits of correction, and %d were disclosed", b.CorrectionBits, after.correctionBits)
	}
	if longest := pub.outBits + pub.capacity() - after.bits(); max(b.OutputBits, b.MaxOutputBits) > longest {
		h.fail("the report offers %d bits, and %d are allowed", b.MaxOutputBits, longest)
	}
	// A pad that was counted already takes nothing more from the others.
	for _, earlier := range h.published {
		if before.pads[earlier] && !before.pads[pub] && after.bits() > earlier.capacity() {
			h.fail("the pad of %s is %d bits past its ε", earlier.name, after.bits()-earlier.capacity())
		}
	}

	hasOthers := len(after.pads) > 1
	h.count("further pad", hasOthers)
	h.count("pad from a later weak seed", hasOthers && pub.seedLeakBits > 0)
	h.count("pad after a discard", len(after.seeds) > len(after.pads))
	h.count("pad from a corrected key", p.wasCorrected)
	if before.correctionBits > 0 {
		h.count("recorded correction", pub.model == byBB84 && pub.correctionBits == 0)
		h.count("raised correction", pub.correctionBits > before.correctionBits)
		h.count("correction under another model", pub.model != byBB84)
	}
}
