package link

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/internal/reference"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

const readmePadBytes = 201

// toeplitzOf is the hash by its definition, with the seed that crossed the wire.
func toeplitzOf(key []byte, seedFile []byte) []byte {
	seed := must(amplify.ParseSeed(seedFile))
	h := seed.Header()
	return reference.Hash("modified-toeplitz", h.KeyBits, h.OutputBits, key, must(io.ReadAll(seed.Raw())))
}

// Every bit that crosses the wire after the bases is paid for, or is public randomness, or is under a mask.
func TestTheBudgetPaysForTheWire(t *testing.T) {
	rng := rand.New(generator(1))
	for number := range 12 {
		bits, rate := int(10_000*math.Pow(4, rng.Float64())), 0.11*rng.Float64()*rng.Float64()
		r := newRig(t, 5000, LeakShare(0.1))
		keys, wrong := noisy(number, bits, rate)
		result := r.run(keyBlock(number, bits, rate))[0]

		var syndrome, feedback, tag int
		for _, p := range r.pieces {
			switch {
			case p.kind == kindSyndrome:
				syndrome += 8 * len(p.body)
			case p.kind == kindConfirmation:
				tag += 8 * (len(p.body) - 32)
			case p.from == 1 && p.kind == kindTag && feedback > 0:
				feedback += 40
			case p.from == 1 && syndrome > 0:
				feedback += 8*len(p.whole) + 40
			case p.from == 0 && syndrome > 0 && p.kind != kindSeed:
				t.Errorf("the first party sent a message of kind %d", p.kind)
			}
			if p.kind == kindTag {
				break
			}
		}
		entropy := bits - (bits+9)/10
		want := Result{
			Block: int64(number), Spent: true, KeyBits: bits, CorrectedBits: wrong,
			RoundTrips: len(r.sent(kindSyndrome)) + 3, MinEntropyBits: entropy, SyndromeBits: syndrome,
			FeedbackBits: feedback, ConfirmBits: tag, OutputBits: (entropy - syndrome - feedback - tag - 126) &^ 127,
		}
		if !reflect.DeepEqual(result, want) {
			t.Fatalf("got  %+v\nwant %+v", result, want)
		}

		// The store has the pad's keys, and then the block's, in each half.
		output, pad := toeplitzOf(keys[0], r.sent(kindSeed)[0].body), random(1, 5000)[4096:]
		middle := (len(output) + 16) / 32 * 16
		if !bytes.Equal(r.drain(), slices.Concat(pad[:448], output[:middle], pad[448:896], output[middle:])) {
			t.Fatalf("%d bits: the keys are not the hash of the block", bits)
		}
	}
}

func TestASmallPadIsEnoughForEver(t *testing.T) {
	r := newRig(t, readmePadBytes, Leak(200))
	var calls []call
	for number := range 40 {
		calls = append(calls, keyBlock(number, 4000, 0.02))
	}
	kept := 0
	for i, result := range r.run(calls...) {
		kept += result.OutputBits - result.AuthBits
		if isRefilling := i < 1; result.Skipped != "" || isRefilling && kept > 0 || i > 2 && result.AuthBits != 256 {
			t.Errorf("%+v", result)
		}
	}
	for _, s := range r.statuses() {
		// Each block adds ε and the chance of its confirmation, and its tags next to nothing.
		if excess := *s.Log2Failure - math.Log2(80*0x1p-64); s.Blocks != 40 || s.TagsLeft < 15 || excess < 0 || excess > 1e-6 {
			t.Errorf("%+v, with a failure of 2^%v", s, *s.Log2Failure)
		}
	}
	if got := 8 * len(r.drain()); got != kept {
		t.Errorf("%d bits can be taken, of %d", got, kept)
	}
	r.checkMasks()
}

func TestBlocksThatGiveNoKey(t *testing.T) {
	r := newRig(t, readmePadBytes, LeakShare(0.5))
	same := func(number int, key []byte) call {
		return func(l *Link, _ int) (Result, error) { return l.Key(ctx, int64(number), key, 8*len(key)) }
	}
	first, _ := noisy(1, 20_000, 0.1)
	renumbered := func(l *Link, end int) (Result, error) { return l.Key(ctx, 4, first[end][:2000], 16_000) }
	unequal := func(l *Link, end int) (Result, error) { return l.Key(ctx, 6, random(6, 2000+end), 16_000+8*end) }
	cases := []struct {
		call
		words   string
		isSpent bool
	}{
		{keyBlock(1, 20_000, 0.1), "all of its entropy", true},
		{keyBlock(2, 20_000, 0.5), "too many errors", true},
		{keyBlock(2, 20_000, 0.01), "takes only higher numbers", false},
		{keyBlock(3, 999, 0), "at least 1000", false},
		{renumbered, "must not overlap", false},
		{same(5, bytes.Repeat(random(5, 100), 20)), "too regular", true},
		{unequal, "16000 and the second 16008 bits", false},
	}
	for _, c := range cases {
		results, errs := r.connect(c.call)
		got := results[0][0]
		if errs != [2]error{} || !strings.Contains(got.Skipped, c.words) || got.Spent != c.isSpent || got.OutputBits != 0 {
			t.Errorf("got %+v and %v, want %q", got, errs, c.words)
		}
	}
	s := r.statuses()[1]
	if len(r.sent(kindTag)) > 0 || s.TagsLeft != 5 || math.Abs(*s.Log2Failure-math.Log2(6*0x1p-64)) > 1e-6 {
		t.Errorf("three spent blocks leave %+v, with a failure of 2^%v", s, *s.Log2Failure)
	}
	if results := r.run(keyBlock(7, 20_000, 0.3), keyBlock(8, 20_000, 0.01)); results[1].OutputBits == 0 {
		t.Errorf("the link does not go on: %+v", results)
	}
}

func TestASkippedBlockNamesTheLikelyCause(t *testing.T) {
	flip := func(column []uint8) {
		for i := range column {
			column[i] ^= 1
		}
	}
	for _, c := range []struct {
		rows  int
		spoil func(Detections)
		words string
	}{
		{50_000, func(d Detections) { flip(d.Bits) }, "inverted"},
		{50_000, func(d Detections) { flip(d.Bases) }, "bases swapped"},
		{3000, func(Detections) {}, "too few rows"},
	} {
		o := optics{transmission: 1}
		tables, _ := o.simulate(1, c.rows)
		c.spoil(tables[1])
		if got := newRig(t, 4096, o.model()).run(tableBlock(1, tables))[0]; !strings.Contains(got.Skipped, c.words) {
			t.Errorf("got %q, want %q", got.Skipped, c.words)
		}
	}
}

func TestEndsWithOtherBlocksMeet(t *testing.T) {
	r := newRig(t, 5000, Leak(0))
	either := func(first, second int) call {
		return func(l *Link, end int) (Result, error) { return keyBlock([]int{first, second}[end], 5000, 0.01)(l, end) }
	}
	results, errs := r.connect(either(1, 2), either(2, 3), either(5, 4), either(6, 5))
	var got [2]string
	for end := range 2 {
		for _, result := range results[end] {
			got[end] += fmt.Sprintf("%d:%v ", result.Block, result.Spent)
		}
	}
	if got != [2]string{"1:false 2:true 5:true 6:false ", "2:true 3:false 4:false 5:true "} || errs[1] != nil {
		t.Errorf("got %q and %v", got, errs)
	}
	wantError(t, errs[0], ErrEnded, "")
	if s := r.statuses(); s[0].Blocks != 2 || s[0].AvailableBits < s[1].AvailableBits {
		t.Errorf("%+v", s)
	}
}

func TestOtherSettingsAreNamed(t *testing.T) {
	for words, change := range map[string]func(r *rig){
		"leak is 200 here and 201 there":  func(r *rig) { r.settings[1].Model = Leak(201) },
		"epsilon is 2^-64 here and 2^-40": func(r *rig) { r.settings[1].Log2Epsilon = -40 },
		"reply_share is 0.5 here and 0.25": func(r *rig) {
			r.stores[1] = newStore(t, random(1, readmePadBytes), otp.Second, 0.25)
		},
		"leak is 200 here and not given there; intensities is not given here and 0.5,0.1 there": func(r *rig) {
			r.settings[1].Model = Decoy([]float64{0.5, 0.1}, []float64{0.7, 0.3})
		},
	} {
		r := newRig(t, readmePadBytes, Leak(200))
		change(r)
		before := r.statuses()
		_, errs := r.connect(keyBlock(1, 5000, 0))
		wantError(t, errs[0], amplify.ErrInvalid, words)
		wantError(t, errs[1], amplify.ErrInvalid, "settings differ")
		if r.statuses() != before {
			t.Error("something was spent")
		}
	}
}

func TestBadSettingsAndBlocksAreRefused(t *testing.T) {
	for words, s := range map[string]Settings{
		"no Model":       {},
		"timeout":        {Model: Leak(1), Timeout: MaxTimeout + 1},
		"below 1/2":      {Model: Decoy([]float64{0.5, 0.1}, []float64{0.7, 0.3}), Log2Epsilon: 1},
		"add up to":      {Model: Decoy([]float64{0.5, 0.1}, []float64{0.7, 0.2})},
		"falling order":  {Model: Decoy([]float64{0.1, 0.5}, []float64{0.7, 0.3})},
		"has 0 values":   {Model: Decoy(nil, nil)},
		"no Quality":     {Model: SinglePhoton(0)},
		"share of 2":     {Model: LeakShare(2)},
		"form of a key":  {Model: SinglePhoton(1), KeyBits: 1},
		"does not exist": {Model: Leak(1), Options: []amplify.Option{amplify.WithKernel("none")}},
	} {
		wantError(t, s.Check(), amplify.ErrInvalid, words)
	}

	o := optics{intensities: []float64{0.5, 0.1}, probabilities: []float64{0.7, 0.3}, transmission: 1}
	r := newRig(t, readmePadBytes, o.model())
	r.run(func(l *Link, end int) (Result, error) {
		for words, change := range map[string]func(d *Detections){
			"not 0 or 1":        func(d *Detections) { d.Bits[3] = 2 },
			"a basis":           func(d *Detections) { d.Bases[3] = 255 },
			"bases and":         func(d *Detections) { d.Bases = d.Bases[1:] },
			"row 5 is not":      func(d *Detections) { d.Pulses[4] = d.Pulses[3] },
			"index from 0 to 1": func(d *Detections) { d.Intensities[3] = 2 },
			"0 intensities":     func(d *Detections) { d.Intensities = nil },
		} {
			if tables, _ := o.simulate(1, 100); end == 0 {
				change(&tables[0])
				_, err := l.Detections(ctx, 1, tables[0])
				wantError(t, err, amplify.ErrInvalid, words)
			}
		}
		_, err := l.Key(ctx, 1, random(1, 1000), 8000)
		wantError(t, err, amplify.ErrInvalid, "takes tables")
		return Result{}, nil
	})
}

func TestRowsPairByPulseOrPosition(t *testing.T) {
	o := optics{transmission: 0.3, noise: 0.02}
	byPulse, truth := o.simulate(1, 200_000)
	byPosition := byPulse
	byPosition[0], byPosition[1].Pulses = Detections{}, nil
	for _, pulse := range byPulse[1].Pulses {
		row := (pulse + 5) / 3
		byPosition[0].Bits = append(byPosition[0].Bits, byPulse[0].Bits[row])
		byPosition[0].Bases = append(byPosition[0].Bases, byPulse[0].Bases[row])
	}
	for _, tables := range [][2]Detections{byPulse, byPosition} {
		r := newRig(t, 4096, o.model())
		result := r.run(tableBlock(1, tables))[0]
		var key []uint8
		for i, bit := range byPosition[0].Bits {
			if byPosition[0].Bases[i] == 0 && byPosition[1].Bases[i] == 0 {
				key = append(key, bit)
			}
		}
		if result.KeyBits != truth.rows || result.CorrectedBits != truth.errors || result.OutputBits == 0 {
			t.Fatalf("got %+v, want %+v", result, truth)
		}
		if !bytes.Equal(r.drain(), toeplitzOf(pack(key), r.sent(kindSeed)[0].body)) {
			t.Error("the keys are not the hash of the sifted bits")
		}
	}

	byPulse[1].Pulses[100]++
	r := newRig(t, 4096, o.model())
	if result := r.run(tableBlock(1, byPulse))[0]; !strings.Contains(result.Skipped, "does not list") {
		t.Errorf("%+v", result)
	}
}

// A peer could otherwise have one pulse disclosed in the test, and used in the key too.
func TestNoPulseServesTwice(t *testing.T) {
	d := Detections{Bits: make([]uint8, 3), Bases: make([]uint8, 3), Pulses: []int64{-4, 5, math.MaxInt64}}
	for want, lists := range map[bool][][]int64{
		true:  {{-4, 5, math.MaxInt64}, {5}, {}},
		false: {{5, 5}, {5, -4}, {math.MaxInt64, math.MinInt64}, {4}},
	} {
		for _, pulses := range lists {
			if _, got := d.detected(encodePulses(pulses), len(pulses)); got != want {
				t.Errorf("%v gives %v", pulses, got)
			}
		}
	}
}

func TestAStrangerCostsNothing(t *testing.T) {
	r := newRig(t, readmePadBytes, Leak(200))
	r.settings[0].Timeout = 50 * time.Millisecond
	before := r.statuses()
	for name, c := range map[string]struct {
		act  func(net.Conn)
		kind error
	}{
		"silent":   {func(c net.Conn) { io.Copy(io.Discard, c) }, ErrBroken},
		"deaf":     {func(c net.Conn) { c.Write(frame.Link.Write(hello{Role: otp.Second})) }, ErrBroken},
		"a mirror": {func(c net.Conn) { io.Copy(c, c) }, ErrStranger},
		"a browser": {func(c net.Conn) {
			go io.Copy(io.Discard, c)
			io.WriteString(c, "GET / HTTP/1.1\r\nHost: localhost:7000\r\n\r\n")
		}, ErrStranger},
		"another store": {func(c net.Conn) { Open(ctx, c, newStore(t, random(2, 201), otp.Second, 0.5), r.settings[1]) }, ErrStranger},
		"the same role": {func(c net.Conn) { Open(ctx, c, newStore(t, random(1, 201), otp.First, 0.5), r.settings[1]) }, ErrStranger},
	} {
		own, other := net.Pipe()
		var wg sync.WaitGroup
		wg.Go(func() { c.act(other) })
		if r.settings[0].Timeout = time.Minute; c.kind == ErrBroken {
			r.settings[0].Timeout = 50 * time.Millisecond
		}
		_, err := Open(ctx, own, r.stores[0], r.settings[0])
		wg.Wait()
		if !errors.Is(err, c.kind) || r.statuses() != before {
			t.Errorf("%s gives %v", name, err)
		}
	}
}

func TestARestoredStoreStops(t *testing.T) {
	for restored := range 2 {
		r := newRig(t, 5000, Leak(200))
		backup := t.TempDir()
		must(0, os.CopyFS(backup, os.DirFS(r.stores[restored].Folder())))
		r.run(keyBlock(1, 5000, 0.01))
		r.stores[restored] = must(store.Open(backup))
		_, errs := r.connect(keyBlock(2, 5000, 0.01))
		wantError(t, errs[restored], otp.ErrReused, "no new keys from now on")
		wantError(t, errs[1-restored], otp.ErrReused, "the peer's store is older")
		if s := r.statuses(); !s[restored].Stopped || s[1-restored].Stopped {
			t.Errorf("%+v", s)
		}
		_, errs = r.connect()
		wantError(t, errs[restored], otp.ErrExhausted, "no new keys")
		r.checkMasks()
	}
}

func TestMasksRunOut(t *testing.T) {
	r := newRig(t, readmePadBytes, Leak(200))
	r.meddle = func(p piece) []byte {
		if p.kind == kindTag && p.from == 1 {
			return nil
		}
		return p.whole
	}
	for number := range 12 {
		if _, errs := r.connect(keyBlock(number, 5000, 0.01)); !errors.Is(errs[0], ErrBroken) {
			wantError(t, errs[0], otp.ErrExhausted, "has run out")
			wantError(t, errs[1], otp.ErrExhausted, "has run out")
			r.checkMasks()
			return
		}
	}
	t.Error("five masks served twelve blocks")
}

func TestOneLinkAtATime(t *testing.T) {
	r := newRig(t, readmePadBytes, Leak(200))
	feed := must(must(keystore.Open(r.stores[0].Folder())).Feed(ctx))
	defer feed.Close()
	_, errs := r.connect()
	wantError(t, errs[0], otp.ErrInvalid, "another link is running")
}

func TestCancellingEndsAWait(t *testing.T) {
	r := newRig(t, readmePadBytes, Leak(200))
	cancelled := make(chan struct{})
	_, errs := r.connect(func(l *Link, end int) (Result, error) {
		if end == 1 {
			<-cancelled
			return Result{}, nil
		}
		defer close(cancelled)
		short, cancel := context.WithTimeout(ctx, 20*time.Millisecond)
		defer cancel()
		return l.Key(short, 1, random(1, 1000), 8000)
	})
	wantError(t, errs[0], context.DeadlineExceeded, "")
	if must(must(keystore.Open(r.stores[0].Folder())).Status()).NextBlock != 0 {
		t.Error("the block was spent")
	}
}

func TestBlocksMustNotOverlap(t *testing.T) {
	all, _ := optics{transmission: 1, noise: 0.01}.simulate(1, 90_000)
	window := func(number, from, to int) call {
		var tables [2]Detections
		for end, d := range all {
			tables[end] = Detections{Bits: d.Bits[from:to], Bases: d.Bases[from:to]}
		}
		return tableBlock(number, tables)
	}
	r := newRig(t, 4096, SinglePhoton(1))
	for number, c := range []struct {
		from, to  int
		isSkipped bool
	}{
		{20_000, 40_000, false}, {20_001, 40_000, true}, {20_000, 30_000, true}, {39_040, 60_000, true},
		{1, 20_960, true}, {3, 80_000, true}, {40_000, 60_000, false}, {20_000, 21_000, true},
	} {
		got := r.run(window(number, c.from, c.to))[0]
		if got.Spent == c.isSkipped || strings.Contains(got.Skipped, "must not overlap") != c.isSkipped {
			t.Errorf("%+v gives %+v", c, got)
		}
	}
}

func TestTheSmallestBlocksPayForTheirTags(t *testing.T) {
	r := newRig(t, readmePadBytes, MinEntropy(1330))
	keyed := 0
	for number := range 20 {
		result := r.run(keyBlock(number, 1400, 0))[0]
		if result.OutputBits > 512 {
			t.Fatalf("%+v", result)
		}
		keyed += min(1, result.OutputBits)
	}
	if s := r.statuses(); keyed < 20 || s[0].TagsLeft+s[1].TagsLeft < 10 {
		t.Errorf("%d blocks leave %+v", keyed, s)
	}
}
