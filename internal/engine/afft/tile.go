package afft

import (
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/work"
)

// The rows of a and of y share a buffer with their words, so a tile must take its strips from the very place
// where it will put its words. Cut the buffer into groups of 64 lines, and each group into one band
// for each tile. Tile i's words fill band i of every group, but its strips lie in all the bands.
// So first, in every group, strip i of band j changes places with strip j of band i:
//
//	              tile 0   tile 1
//	            ┌────────┬────────┐          ┌────────┬────────┐
//	band 0      │   A    │   B    │          │   A    │   C    │   all for tile 0
//	            ├────────┼────────┤   ───▶   ├────────┼────────┤
//	band 1      │   C    │   D    │          │   B    │   D    │   all for tile 1
//	            └────────┴────────┘          └────────┴────────┘

// groupLines is the number of words that one word of a line becomes.
const groupLines = 64

// sharesBuffer reports whether a side needs that exchange. The words of s go to the caller's spectrum.
func (s *side) sharesBuffer() bool { return !s.oneTile() && s.direction != kernel.InverseTransposed }

// regroup makes the exchange, which is its own inverse.
func (s *side) regroup(job *work.Job, rows []uint64) {
	if !s.sharesBuffer() {
		return
	}
	groupWords := groupLines * s.lineWords
	groups := rows[:ceilDiv(s.usedLines(), groupLines)*groupWords]
	eachBlock(job, groups, groupWords, 0, nil, func(group []uint64) {
		for line := range groupLines {
			for tile := range line >> s.bandLog {
				swap(group[line*s.lineWords+tile*s.strip:][:s.strip], group[s.stripAt(line, tile):])
			}
		}
	})
}

// stripAt returns the index at which a tile's strip of a line lies after [side.regroup].
func (s *side) stripAt(line, tile int) int {
	if !s.sharesBuffer() {
		return line*s.lineWords + tile*s.strip
	}
	band := line % groupLines >> s.bandLog
	return (line+(tile-band)<<s.bandLog)*s.lineWords + band*s.strip
}

// swap exchanges a, whose length is a multiple of minStrip, with the start of b.
func swap(a, b []uint64) {
	for i := 0; i < len(a); i += minStrip {
		x, y := (*[minStrip]uint64)(a[i:]), (*[minStrip]uint64)(b[i:])
		*x, *y = *y, *x
	}
}

// gather copies tile i's strips from the regrouped rows. The lines past the rows are zero.
func (s *side) gather(tile, rows []uint64, i int) {
	used := s.usedLines()
	clear(tile[used*s.pitch:])
	if s.oneTile() {
		return
	}
	for line := range used {
		copy(tile[line*s.pitch:][:s.strip], rows[s.stripAt(line, i):])
	}
}

// scatter copies tile i's strips back to the regrouped rows.
func (s *side) scatter(rows, tile []uint64, i int) {
	if s.oneTile() {
		return
	}
	for line := range s.usedLines() {
		copy(rows[s.stripAt(line, i):][:s.strip], tile[line*s.pitch:])
	}
}
