package ldpc

import (
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// These tests ask only which errors are found, at rates well within a code's reach, so the decoder can be retuned.

func noise(rng *rand.Rand, columns int, rate float64) []uint32 {
	errors := make([]uint32, columns)
	for i := range Lanes * columns {
		if rng.Float64() < rate {
			errors[i/Lanes] |= 1 << (i % Lanes)
		}
	}
	return errors
}

// decode returns the errors that it believes in at the end, and whether a sweep found every check met.
func decode(d *Decoder, rate float64, known, syndrome []uint32) (errors []uint32, isMet bool) {
	d.Start(rate, known)
	for sweep := 0; sweep < 60 && !isMet; sweep++ {
		isMet = d.Sweep(syndrome) == 0
	}
	errors = slices.Repeat([]uint32{0xdeadbeef}, d.Columns)
	d.Errors(errors)
	return errors, isMet
}

func finds(d *Decoder, rate float64, known, errors []uint32) bool {
	found, isMet := decode(d, rate, known, syndromeOf(d.Code, errors))
	return isMet && slices.Equal(found, errors)
}

func eachTier(t *testing.T, test func(t *testing.T, tier kernel.Tier, rng *rand.Rand)) {
	for _, tier := range kernel.Available() {
		t.Run(tier.String(), func(t *testing.T) { test(t, tier, rand.New(rand.NewPCG(1, 2))) })
	}
}

func TestErrorsAreFound(t *testing.T) {
	cases := []struct {
		columns, rows int
		rate          float64
	}{{64, 24, 0.02}, {128, 90, 0.11}, {256, 56, 0.02}, {2048, 44, 0.001}, {2048, 400, 0.02}, {2048, 1200, 0.1}}
	if testing.Short() {
		cases = cases[:3]
	}
	eachTier(t, func(t *testing.T, tier kernel.Tier, rng *rand.Rand) {
		for _, c := range cases {
			d := newCode(c.columns, c.rows, 1).Schedule().NewDecoder(tier)
			for _, rate := range []float64{c.rate, 0, c.rate / 2} {
				if !finds(d, c.rate, nil, noise(rng, c.columns, rate)) {
					t.Errorf("%+v: errors at a rate of %v are not found", c, rate)
				}
			}
		}
	})
}

func TestOneErrorIsFoundInEveryColumn(t *testing.T) {
	eachTier(t, func(t *testing.T, tier kernel.Tier, _ *rand.Rand) {
		d := newCode(64, 24, 1).Schedule().NewDecoder(tier)
		for column := range d.Columns {
			errors := make([]uint32, d.Columns)
			errors[column] = 1 << (column % Lanes)
			if !finds(d, 0.01, nil, errors) {
				t.Errorf("an error in column %d is not found", column)
			}
		}
	})
}

// The syndrome has 0.25 bits for each bit, and the errors have 0.40 bits of entropy for each unknown one.
func TestKnownBitsMakeRoomForMoreErrors(t *testing.T) {
	eachTier(t, func(t *testing.T, tier kernel.Tier, rng *rand.Rand) {
		const rate = 0.08
		d := newCode(128, 32, 1).Schedule().NewDecoder(tier)
		known, errors := noise(rng, d.Columns, 0.7), noise(rng, d.Columns, rate)
		for i := range errors {
			errors[i] &^= known[i]
		}
		if !finds(d, rate, known, errors) {
			t.Error("the errors are not found")
		}
		if finds(d, rate, nil, noise(rng, d.Columns, rate)) {
			t.Error("the errors are found without known bits, so this test shows nothing")
		}
	})
}

func TestAFailureIsSeenAndLeavesNoTrace(t *testing.T) {
	eachTier(t, func(t *testing.T, tier kernel.Tier, rng *rand.Rand) {
		d := newCode(128, 32, 1).Schedule().NewDecoder(tier)
		if _, isMet := decode(d, 0.02, nil, randomWords(rng, d.Rows)); isMet {
			t.Error("every check of a random syndrome is met")
		}
		if !finds(d, 0.02, nil, noise(rng, d.Columns, 0.02)) {
			t.Error("the next errors are not found")
		}
		d.Clear()
		if slices.ContainsFunc(slices.Concat(d.beliefs, d.messages), func(x int16) bool { return x != 0 }) {
			t.Error("Clear leaves data in the decoder")
		}
	})
}

// Whether a key is corrected must not depend on the machine, so even the wrong guesses have to agree.
func TestEveryTierGuessesTheSame(t *testing.T) {
	s := newCode(128, 32, 1).Schedule()
	syndrome := syndromeOf(s.Code, noise(rand.New(rand.NewPCG(3, 4)), s.Columns, 0.05))
	want, _ := decode(s.NewDecoder(kernel.Generic), 0.05, nil, syndrome)
	eachTier(t, func(t *testing.T, tier kernel.Tier, _ *rand.Rand) {
		if got, _ := decode(s.NewDecoder(tier), 0.05, nil, syndrome); !slices.Equal(got, want) {
			t.Error("the guess differs from the portable decoder's")
		}
	})
}

func TestDecodersShareASchedule(t *testing.T) {
	s := newCode(256, 64, 1).Schedule()
	var threads sync.WaitGroup
	for thread := range uint64(4) {
		threads.Go(func() {
			rng, d := rand.New(rand.NewPCG(thread, 5)), s.NewDecoder(kernel.Default())
			for range 3 {
				if !finds(d, 0.02, nil, noise(rng, s.Columns, 0.02)) {
					t.Errorf("thread %d does not find its errors", thread)
				}
			}
		})
	}
	threads.Wait()
}

// A column is made to rest with a wrong guess. The decoder must notice, and still find the errors.
func TestAColumnThatRestsWronglyWakes(t *testing.T) {
	eachTier(t, func(t *testing.T, tier kernel.Tier, rng *rand.Rand) {
		d := newCode(512, 110, 1).Schedule().NewDecoder(tier)
		errors := noise(rng, d.Columns, 0.02)
		syndrome := syndromeOf(d.Code, errors)
		d.Start(0.02, nil)
		last := d.Columns - 1
		errors[last] ^= 1
		wrong := d.rest.settled + kernel.BeliefUnit
		for i := range Lanes {
			isError := errors[last]>>((i+int(d.turns[last]))%Lanes)&1 == 1
			if d.column(last)[i] = wrong; isError {
				d.column(last)[i] = -wrong
			}
		}
		errors[last] ^= 1
		d.restSettledColumns()
		if !d.IsResting() {
			t.Fatal("no column rests")
		}

		for sweep := 0; sweep < 60 && d.Sweep(syndrome) > 0; sweep++ {
		}
		found := make([]uint32, d.Columns)
		if d.Errors(found); !slices.Equal(found, errors) || d.IsResting() {
			t.Error("the errors are not found, or not by waking")
		}
	})
}

func TestMostEdgesRestBeforeTheEnd(t *testing.T) {
	d := newCode(2048, 400, 1).Schedule().NewDecoder(kernel.Default())
	if !finds(d, 0.02, nil, noise(rand.New(rand.NewPCG(1, 2)), d.Columns, 0.02)) {
		t.Fatal("the errors are not found")
	}
	if awake := d.rest.awake.Edges(); awake > len(d.edges)/2 {
		t.Errorf("%d of %d edges are awake", awake, len(d.edges))
	}
}
