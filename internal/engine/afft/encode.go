package afft

import (
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/work"
)

// A side is the layout of one of the three strings of a middle product while it is bits.
//
// In every direction, a converted coefficient matters only if it lies within the string's length.
// So only the rows that hold the string are converted and encoded.
//
// The conversion works down the columns of rows of 2^16 bits, and the encoding down the columns of
// code rows of 2^Log bits. The shorter of the two is a line. A tile is the same strip of words from
// every line, and so holds whole columns of both kinds.
type side struct {
	direction kernel.Direction
	rows      int
	codeRows  int
	lineWords int
	lines     int // in a tile: enough for the code rows, so some may lie past the rows
	strip     int
	code      *kernel.Code
}

func newSide(size Size, d kernel.Direction, bits int) side {
	s := side{direction: d, rows: ceilDiv(bits, 1<<rowLog)}
	codeRowWords := 1 << size.Log / 64
	s.codeRows = 16 * ceilDiv(s.rows*rowWords, 16*codeRowWords)
	s.lineWords = min(rowWords, codeRowWords)
	s.lines = s.codeRows * codeRowWords / s.lineWords
	s.strip = min(s.lineWords, max(minStrip, l2Words/2>>ceilLog(s.lines)))
	return s
}

// minStrip is two cache lines, which processors tend to fetch together.
const minStrip = 16

// inPlace reports whether the one tile is the whole string.
func (s *side) inPlace() bool { return s.strip == s.lineWords }

func (s *side) tileWords() int {
	if s.inPlace() {
		return 0
	}
	return s.lines * s.strip
}

// extent returns the number of words that the side needs: its rows, and zeros to fill the last
// block of the passes on bits, which cannot be cut short.
func (s *side) extent() int {
	const group = wordGapHalf / rowWords
	rows := s.rows / group * group
	if rest := s.rows - rows; rest > 0 {
		rows += 1 << ceilLog(rest)
	}
	if s.inPlace() {
		return max(rows*rowWords, s.lines*s.lineWords)
	}
	return rows * rowWords
}

// encode converts the columns of rows and encodes them as words; transposed, it goes the other way.
func (t *Transform) encode(job *work.Job, s *side, words, rows []uint64) {
	used := s.rows * rowWords / s.lineWords
	job.Each(s.lineWords/s.strip, encodeWeight, func(thread, i int) error {
		own, column := &t.threads[thread], i*s.strip
		tile := rows
		if !s.inPlace() {
			tile = own.tile[:s.tileWords()]
		}
		columns := func() {
			t.convert(tile[:used*s.strip], s.direction, ceilLog(s.rows), rowWords/s.lineWords*s.strip)
		}
		code := func(apply func(words []uint64, wordStride int, rows []uint64, rowStride, run int, c *kernel.Code, scratch []uint64)) {
			perCodeRow := s.lines / s.codeRows
			for line := range perCodeRow {
				apply(words[64*(line*s.lineWords+column):], 1<<t.size.Log, tile[line*s.strip:], perCodeRow*s.strip, s.strip, s.code, own.code)
			}
		}

		if s.direction == kernel.Transposed {
			code(t.tier.Decode)
			columns()
			if !s.inPlace() {
				for line := range used {
					copy(rows[line*s.lineWords+column:][:s.strip], tile[line*s.strip:])
				}
			}
			return nil
		}
		if !s.inPlace() {
			for line := range used {
				copy(tile[line*s.strip:][:s.strip], rows[line*s.lineWords+column:])
			}
			clear(tile[used*s.strip:])
		}
		columns()
		code(t.tier.Encode)
		return nil
	})
}
