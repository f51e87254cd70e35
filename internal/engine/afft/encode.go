package afft

import (
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/work"
)

// A side is the layout of one of the three strings of a middle product while it is still bits. The
// package comment has a picture.
//
// Only the rows that hold the string are converted and encoded. That is exact in every direction,
// because X_j has degree j, which makes the conversion triangular:
//
//   - The converted coefficients of a are zero past its length.
//   - The first bits of y depend only on as many converted coefficients.
//   - Dropping converted coefficients of s past its length amounts to changing s past its length,
//     and y does not depend on that part.
//
// A line divides both a row and a code row, and a strip divides a line, since all are powers of two.
type side struct {
	direction kernel.Direction
	rows      int // of 2^16 bits, enough for the string
	codeRows  int // of 2^Log bits, enough for the string; a multiple of 16, as the kernels require
	lineWords int // the length of a row or of a code row, whichever is shorter
	lines     int // in a tile: enough for both the rows and the code rows
	strip     int // the words that a tile takes from each line
	pitch     int // from one strip to the next in a tile
	bandLog   int // a band has 2^bandLog lines; see tile.go
	code      *kernel.Code
}

func newSide(size Size, d kernel.Direction, bits, threads int) side {
	s := side{direction: d, rows: ceilDiv(bits, 1<<rowLog)}
	codeRowWords := 1 << size.Log / 64
	s.codeRows = 16 * ceilDiv(ceilDiv(bits, 64), 16*codeRowWords)
	s.lineWords = min(rowWords, codeRowWords)
	s.lines = max(s.usedLines(), s.codeRows*codeRowWords/s.lineWords)

	// A tile fills at most half of the L2 cache, and each thread gets one, unless that would make
	// the strip too narrow.
	fittingStrip := min(l2Words/2>>ceilLog(s.lines), s.lineWords>>ceilLog(threads))
	s.strip = min(s.lineWords, max(minStrip, fittingStrip))
	s.pitch = s.strip
	if !s.oneTile() && s.strip >= crowdedStrip {
		s.pitch += cacheLineWords
	}
	s.bandLog = ceilLog(groupLines / s.tiles())
	return s
}

const (
	cacheLineWords = 8
	// minStrip is two cache lines, which processors tend to fetch together.
	minStrip = 2 * cacheLineWords
	// From crowdedStrip on, the words of a tile's column would compete for a few sets of the L1 cache. So each strip
	// is followed by a line that means nothing, and is converted along with it.
	crowdedStrip = 64
)

// oneTile reports whether a single tile covers the whole string. Its rows then lie in the tile from the start.
func (s *side) oneTile() bool { return s.strip == s.lineWords }

// tileWords returns the size of the buffer that a thread needs for its tile.
func (s *side) tileWords() int {
	if s.oneTile() {
		return max(s.lines*s.strip, s.extent())
	}
	return s.lines * s.pitch
}

// extent returns the number of words that the side needs: its rows, and padding to fill the last
// block of the passes on bits, which cannot be cut short.
func (s *side) extent() int {
	const group = wordGapHalf / rowWords // the rows in the largest such block
	rows := s.rows / group * group
	if rest := s.rows - rows; rest > 0 {
		rows += 1 << ceilLog(rest)
	}
	return rows * rowWords
}

// encode converts the columns of rows and encodes them as words, by (5). In the transposed direction
// it goes from words to rows. Each tile is one task, and no two tiles touch the same word.
func (t *Transform) encode(job *work.Job, s *side, words, rows []uint64) {
	inOrder(s.direction, 2, func(step int) {
		if step == 0 {
			s.regroup(job, rows)
			return
		}
		job.Each(s.tiles(), encodeWeight, func(thread, i int) error {
			t.encodeTile(&t.threads[thread], s, words, rows, i)
			return nil
		})
	})
}

func (t *Transform) encodeTile(own *scratch, s *side, words, rows []uint64, i int) {
	tile := own.tile[:s.lines*s.pitch]
	if s.oneTile() {
		tile = rows[:len(tile)]
	}
	if s.direction == kernel.Transposed {
		t.codeTile(own, s, words, tile, i*s.strip)
		t.convertTile(s, tile)
		s.scatter(rows, tile, i)
	} else {
		s.gather(tile, rows, i)
		t.convertTile(s, tile)
		t.codeTile(own, s, words, tile, i*s.strip)
	}
}

// usedLines returns the number of lines that lie within the rows.
func (s *side) usedLines() int { return s.rows * rowWords / s.lineWords }

func (s *side) tiles() int { return s.lineWords / s.strip }

// convertTile converts the columns of the table of rows that lie in a tile. The strips of one row are
// adjacent in the tile, and together make one coefficient.
func (t *Transform) convertTile(s *side, tile []uint64) {
	linesPerRow := rowWords / s.lineWords
	t.convert(tile[:s.usedLines()*s.pitch], s.direction, ceilLog(s.rows), linesPerRow*s.pitch)
}

// codeTile encodes a tile's columns of code rows into words, or in the transposed direction decodes
// them from words. Each kernel call takes the same line of every code row.
func (t *Transform) codeTile(own *scratch, s *side, words, tile []uint64, column int) {
	cosetWords := 1 << t.size.Log
	linesPerCodeRow := cosetWords / 64 / s.lineWords
	rowStride := linesPerCodeRow * s.pitch
	for line := range linesPerCodeRow {
		// Bit i of the code rows corresponds to word i of every coset.
		firstBit := 64 * (line*s.lineWords + column)
		strips := tile[line*s.pitch:]
		if s.direction == kernel.Transposed {
			t.tier.Decode(words[firstBit:], cosetWords, strips, rowStride, s.strip, s.code, own.code)
		} else {
			t.tier.Encode(words[firstBit:], cosetWords, strips, rowStride, s.strip, s.code, own.code)
		}
	}
}
