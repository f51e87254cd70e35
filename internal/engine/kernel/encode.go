package kernel

// The kernels here multiply each column of a matrix of bits by a fixed, public matrix. On one side
// the bits lie in rows. On the other, each 64 bits of a column make one word.

const (
	// MaxColumnWords is the most words in a column.
	MaxColumnWords = 7
	// CodeScratch is the number of words of scratch that Encode and Decode need.
	CodeScratch = MaxColumnWords * 512
)

// A Code is the fixed matrix, laid out for every tier.
type Code struct {
	words, rows int
	picks       [][]uint64 // picks[k][i] is the k-th word of the matrix's row i
	tiles       []uint64   // 8×8 pieces for GFNI, in the order of their use
}

// A codeFunc encodes or decodes 512 columns.
type codeFunc = func(
	words []uint64, wordStride, wordCount int,
	rows []uint64, rowStride, rowPlanes int,
	tiles, planes []uint64,
)

var encode, decode table[codeFunc]

// NewEncoder returns the Code for [Tier.Encode] from the first columns of a matrix, a multiple of
// 16 in number. The matrix is given by rows, a multiple of 64 in number.
func NewEncoder(matrix [][]uint64, columns int) *Code {
	c := newCode(matrix, len(matrix)/64, columns, columns)
	for word := range c.words {
		for plane := range c.rows / 8 {
			for i := range 8 {
				c.tiles = append(c.tiles, tile(matrix, 8*word+i, plane))
			}
		}
	}
	return c
}

// NewDecoder returns the Code for [Tier.Decode] from the rows of a matrix, a multiple of 16 in number.
func NewDecoder(matrix [][]uint64) *Code {
	c := newCode(matrix, len(matrix[0]), len(matrix), 64*len(matrix[0]))
	for plane := range c.rows / 8 {
		for i := range 8 * c.words {
			c.tiles = append(c.tiles, tile(matrix, plane, i))
		}
	}
	return c
}

func newCode(matrix [][]uint64, words, rows, columns int) *Code {
	require(0 < words && words <= MaxColumnWords && 0 < rows && rows <= 64*words && rows%16 == 0)
	c := &Code{words: words, rows: rows, picks: make([][]uint64, (columns+63)/64)}
	for k := range c.picks {
		for _, row := range matrix {
			c.picks[k] = append(c.picks[k], row[k])
		}
	}
	return c
}

// tile returns rows 8·i… and columns 8·j… of a matrix as GF2P8AFFINEQB takes them, last row first.
func tile(matrix [][]uint64, i, j int) (t uint64) {
	for _, row := range matrix[8*i:][:8] {
		t = t<<8 | row[j/8]>>(j%8*8)&0xff
	}
	return t
}

func (c *Code) check(words []uint64, wordStride int, rows []uint64, rowStride, run int, scratch []uint64) {
	require(run > 0 && run%8 == 0 && wordStride >= 0 && rowStride >= 0 && len(scratch) >= CodeScratch &&
		(c.words-1)*wordStride+64*run <= len(words) && (c.rows-1)*rowStride+run <= len(rows))
}

// Encode multiplies columns of bits by an encoder's matrix. It reads the first run words, a multiple
// of 8, of rows that are rowStride words apart. Word k of the product with column i goes to
// words[k·wordStride + i]. Afterwards scratch holds secrets.
func (t Tier) Encode(words []uint64, wordStride int, rows []uint64, rowStride, run int, c *Code, scratch []uint64) {
	c.check(words, wordStride, rows, rowStride, run, scratch)
	sums, square := (*[2048]uint64)(scratch), (*[512]uint64)(scratch[2048:])
	for i := 0; i < run; i += 8 {
		if f := encode[t]; f != nil {
			f(words[64*i:], wordStride, c.words, rows[i:], rowStride, c.rows/8, c.tiles, scratch)
			continue
		}
		for word := range c.words {
			clear(square[:])
			for k, picks := range c.picks {
				src, srcRows := rows[64*k*rowStride+i:], min(64, c.rows-64*k)
				addRows[t](square[:], 8, picks[64*word:][:64], src, rowStride, srcRows, sums)
			}
			t.TransposeLanes(square)
			t.Deinterleave(words[word*wordStride+64*i:][:512], square[:])
		}
	}
}

// Decode is [Tier.Encode] the other way: it multiplies columns that are held as words by a decoder's
// matrix, and writes rows.
func (t Tier) Decode(words []uint64, wordStride int, rows []uint64, rowStride, run int, c *Code, scratch []uint64) {
	c.check(words, wordStride, rows, rowStride, run, scratch)
	sums, square := (*[2048]uint64)(scratch), (*[512]uint64)(scratch[2048:])
	for i := 0; i < run; i += 8 {
		if f := decode[t]; f != nil {
			f(words[64*i:], wordStride, c.words, rows[i:], rowStride, c.rows/8, c.tiles, scratch)
			continue
		}
		for row := range c.rows {
			*(*[8]uint64)(rows[row*rowStride+i:]) = [8]uint64{}
		}
		for word, picks := range c.picks {
			t.Interleave(square[:], words[word*wordStride+64*i:][:512])
			t.TransposeLanes(square)
			addRows[t](rows[i:], rowStride, picks, square[:], 8, 64, sums)
		}
	}
}
