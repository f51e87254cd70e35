package blockfile

import (
	"math"
	"slices"

	"github.com/privamp/privamp/internal/diag"
)

// levels turns the cells of the column intensity into indices. A column keeps to one of three spellings: the stated
// values, their indices, or words.
type levels struct {
	values     []float64 // brightest first
	words      []string  // one for each value
	hasIndices bool      // no index can be taken for another intensity
	spellings  spelling  // those that fit every cell so far
	known      []knownCell
}

type spelling uint8

const (
	byValue spelling = 1 << iota
	byIndex
	byWord
)

// A knownCell saves reading the same text again. Intensities are announced, so they may be compared in any time.
type knownCell struct {
	text  string
	index uint8
}

// isNear allows for a value that was saved as a float32, or with six digits.
func isNear(x, stated float64) bool { return math.Abs(x-stated) <= 1e-5*stated }

// newLevels returns nil for no intensities.
func newLevels(stated []float64) (*levels, error) {
	if stated == nil {
		return nil, nil
	}
	if len(stated) != 2 && len(stated) != 3 {
		return nil, diag.Invalid("a link has two or three intensities, not %d", len(stated))
	}
	l := &levels{values: slices.Sorted(slices.Values(stated)), spellings: byValue | byIndex | byWord}
	slices.Reverse(l.values)
	l.hasIndices = slices.Equal(l.values, stated)
	for i, value := range l.values {
		if !(value >= 0) || math.IsInf(value, 0) || i > 0 && isNear(value, l.values[i-1]) {
			return nil, diag.Invalid("the intensities are %v, and must be different numbers of at least 0", stated)
		}
		for index := range l.values {
			if index != i && isNear(float64(index), value) {
				l.hasIndices = false
			}
		}
	}
	l.words = []string{"signal", "decoy", "vacuum"}[:len(stated)]
	if l.values[1] == 0 {
		l.words[1] = "vacuum"
	}
	return l, nil
}

func (l *levels) indexOf(c *column, cell []byte) (uint8, error) {
	const maxKnown = 16
	for _, k := range l.known {
		if k.text == string(cell) {
			return k.index, nil
		}
	}
	index, fits := l.read(c, cell)
	if fits == 0 {
		return 0, refuse(adviseValues, "the intensity is none of the stated values %v, nor an unambiguous index or word",
			l.values)
	}
	l.spellings &= fits
	if l.spellings == 0 {
		return 0, refuse(adviseValues, "the intensities mix values, indices or words")
	}
	if len(l.known) < maxKnown {
		l.known = append(l.known, knownCell{string(cell), index})
	}
	return index, nil
}

const adviseValues = "Write each pulse's intensity as its stated mean number of photons."

// read returns a cell's index, and the spellings in which it has that.
func (l *levels) read(c *column, cell []byte) (index uint8, fits spelling) {
	x := c.real(cell)
	for i, value := range l.values {
		if isNear(x, value) {
			fits |= byValue
		}
		if l.hasIndices && x == float64(i) {
			fits |= byIndex
		}
		if c.binary == nil && isWord(cell, l.words[i]) {
			fits |= byWord
		}
		if fits != 0 {
			return uint8(i), fits
		}
	}
	return 0, 0
}

// checkIndices refuses a whole column of indices that may count from 1.
func (l *levels) checkIndices(column []uint8) error {
	if l != nil && l.spellings == byIndex && !slices.Contains(column, 0) {
		return refuse(adviseValues, "its intensities are indices with no 0 among them, so they may count from 1")
	}
	return nil
}
