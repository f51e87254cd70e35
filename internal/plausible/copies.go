package plausible

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"io"
	"math"

	"github.com/privamp/privamp/internal/engine/bitstring"
)

// A codeword of the third kind lists up to maxCopies stretches of bytes that repeat earlier ones, each by
// its place, its lag and its length. The other bytes follow as they are. A run of zeros is a copy at lag 1.

const (
	maxCopies = 16
	// copiesNameBits say that a codeword is of this kind, and how many copies it lists.
	copiesNameBits = 3 + 4
	// anchorBytes random bytes all but surely do not come again.
	anchorBytes = 16
	windowBytes = 64 << 10
)

// copiesSaving returns the bits that the copies in a string save. It looks back from
// the end of each sixteenth, so it sees those that cover such a place and have a short enough lag.
func copiesSaving(r io.ReaderAt, size int) (float64, error) {
	// The end gets the longest look, since a buffer that was written twice is often the last.
	reach, lastReach := max(4<<10, size/1024), max(64<<10, size/64)
	window := make([]byte, min(size, windowBytes))
	defer clear(window)
	price := 3 * math.Log2(float64(size))

	saving, covered := -float64(copiesNameBits), 0
	for part := 1; part <= maxCopies; part++ {
		end := int(int64(size) * int64(part) / maxCopies)
		if end-anchorBytes < covered {
			continue
		}
		if part == maxCopies {
			reach = lastReach
		}
		lag, err := lagOfAnchor(r, window, max(0, end-reach-anchorBytes), end)
		if err != nil {
			return 0, err
		}
		if lag == 0 {
			continue
		}
		c := stretch{r: r, lag: lag}
		from, to := c.extend(end, max(covered, c.lag)), c.extend(end, size)
		if c.err != nil {
			return 0, c.err
		}
		saving += max(0, 8*float64(to-from)-price)
		covered = to
	}
	return saving, nil
}

// lagOfAnchor returns the least lag at which the last bytes of a range occur earlier in it, or 0.
func lagOfAnchor(r io.ReaderAt, window []byte, start, end int) (int, error) {
	anchor, anchorAt := make([]byte, anchorBytes), end-anchorBytes
	defer clear(anchor)
	err := bitstring.ReadFull(r, anchor, int64(anchorAt))
	for end--; end-start >= anchorBytes && err == nil; end -= len(window) - (anchorBytes - 1) {
		piece := window[:min(len(window), end-start)]
		err = bitstring.ReadFull(r, piece, int64(end-len(piece)))
		if at := lastIndex(piece, anchor); at >= 0 && err == nil {
			return anchorAt - (end - len(piece) + at), nil
		}
	}
	return 0, err
}

// lastIndex returns the last place of an anchor in b, or -1. Unless it finds one, its time is constant.
func lastIndex(b, anchor []byte) int {
	low, high := binary.LittleEndian.Uint64(anchor), binary.LittleEndian.Uint64(anchor[8:])
	for at := len(b) - anchorBytes; at >= 0; at-- {
		other := b[at : at+anchorBytes]
		if (low^binary.LittleEndian.Uint64(other))|(high^binary.LittleEndian.Uint64(other[8:])) == 0 {
			return at
		}
	}
	return -1
}

// A stretch is a copy whose ends are being found. It keeps its first error.
type stretch struct {
	r   io.ReaderAt
	lag int
	err error
}

// extend returns how far from a place toward a limit each byte equals the one a lag before it.
func (c *stretch) extend(place, limit int) int {
	const longestStep = 4 << 10
	later, earlier := make([]byte, longestStep), make([]byte, longestStep)
	defer clear(later)
	defer clear(earlier)
	for step := longestStep; step > 0 && place != limit && c.err == nil; {
		next := min(limit, place+step)
		if limit < place {
			next = max(limit, place-step)
		}
		start, n := min(place, next), max(place-next, next-place)
		c.err = cmp.Or(
			bitstring.ReadFull(c.r, later[:n], int64(start)),
			bitstring.ReadFull(c.r, earlier[:n], int64(start-c.lag)))
		if bytes.Equal(later[:n], earlier[:n]) {
			place = next
		} else {
			step /= 2
		}
	}
	return place
}
