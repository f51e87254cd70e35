package ldpc

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// Package adaptive tests these codes against docs/reference/formats.md.

func newLadder() *Ladder {
	random := Random(1)
	return NewLadder(Stack(NewRandom(300, []int{2, 16, 300}, &random), Build(300, 20, false, &random)), &random)
}

func TestFoldedWordsGiveTheSyndromeOfEachShorterCode(t *testing.T) {
	l, columns := newLadder(), noise(rand.New(rand.NewPCG(1, 2)), 300, 0.5)
	folded := syndromeOf(l.Code(200), columns)
	l.Fold(folded)
	for rows := l.Base.Rows; rows <= len(folded); rows++ {
		words := slices.Clone(folded[:rows])
		l.Unfold(words)
		if !slices.Equal(words, syndromeOf(l.Code(rows), columns)) {
			t.Errorf("%d rows have another syndrome", rows)
		}
	}
}

func TestADecoderFindsMoreErrorsInASplitCode(t *testing.T) {
	l, errors := newLadder(), noise(rand.New(rand.NewPCG(1, 2)), 300, 0.02)
	d := l.Base.Schedule().NewDecoder(kernel.Default())
	if finds(d, 0.02, nil, errors) {
		t.Fatal("fewer rows than the entropy are enough")
	}
	d.Use(l.Code(92).Schedule())
	if !finds(d, 0.02, nil, errors) {
		t.Error("twice the entropy is not enough")
	}
}
