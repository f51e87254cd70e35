package main

import (
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
)

func TestRun(t *testing.T) {
	for _, c := range []struct {
		link link
		want error
	}{
		{link{50_000, 0, 0}, nil},
		{link{100_000, 0.02, 0}, nil},
		{link{100_000, 0.02, 0.05}, nil},
		{link{100_000, 0.02, 0.5}, errTooNoisy},
		{link{2000, 0.01, 0}, amplify.ErrNotEnoughEntropy},
	} {
		var out strings.Builder
		err := run(t.Context(), &out, c.link, 1)
		if !errors.Is(err, c.want) || strings.Contains(out.String(), message) != (c.want == nil) {
			t.Errorf("%+v: got %v, want %v, after\n%s", c.link, err, c.want, &out)
		}
	}
}

func TestBadFlags(t *testing.T) {
	for flag, l := range map[string]link{
		"-photons":   {photons: 0},
		"-noise":     {photons: 5000, noise: math.NaN()},
		"-intercept": {photons: 5000, intercept: 2},
	} {
		if err := run(t.Context(), io.Discard, l, 1); err == nil || !strings.Contains(err.Error(), flag) {
			t.Errorf("%+v: got %v, want an error about %s", l, err, flag)
		}
	}
}

func TestEveSpoilsAQuarter(t *testing.T) {
	alice, bob := link{100_000, 0, 1}.exchange(rand.New(rand.NewPCG(1, 0)))
	if rate := float64(differences(alice, bob)) / float64(len(alice)); math.Abs(rate-0.25) > 0.01 {
		t.Errorf("the error rate is %g", rate)
	}
}

func TestConfirmationCatchesALeftoverError(t *testing.T) {
	alice, bob := link{4000, 0, 0}.exchange(rand.New(rand.NewPCG(1, 0)))
	bob[len(bob)-1] ^= 1
	plan, err := amplify.NewPlan(len(alice), amplify.Leak(100))
	if err != nil {
		t.Fatal(err)
	}
	if _, _, _, err := makePads(t.Context(), plan, alice, bob); !errors.Is(err, amplify.ErrKeysDiffer) {
		t.Errorf("got %v, want that the keys differ", err)
	}
}
