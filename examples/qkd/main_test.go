package main

import (
	"io"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/privamp/privamp/internal/photons"
)

func TestBothGetTheKey(t *testing.T) {
	for _, channel := range []photons.Channel{{}, {Noise: 0.02, Intercept: 0.05}} {
		var out strings.Builder
		err := run(t.Context(), &out, channel, 200_000, 1)
		keys := regexp.MustCompile("[0-9a-f]{64}").FindAllString(out.String(), -1)
		if err != nil || len(keys) != 2 || keys[0] != keys[1] {
			t.Errorf("%+v: got %v after\n%s", channel, err, &out)
		}
	}
}

func TestFailures(t *testing.T) {
	for _, c := range []struct {
		channel photons.Channel
		count   int
		want    string
	}{
		{photons.Channel{Intercept: 0.5}, 100_000, "gave no key"},
		{photons.Channel{}, 2000, "gave no key"},
		{photons.Channel{}, 0, "-photons"},
		{photons.Channel{Noise: math.NaN()}, 5000, "-noise"},
		{photons.Channel{Intercept: 2}, 5000, "-intercept"},
	} {
		err := run(t.Context(), io.Discard, c.channel, c.count, 1)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}
