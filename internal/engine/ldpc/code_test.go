package ldpc

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

// documented is the table of docs/reference/formats.md: from, chain, mid, mid share, high, high share.
var documented = map[string][][6]int{
	"short": {{450, 70, 4, 200, 12, 150}, {0, 50, 4, 200, 12, 220}},
	"long": {
		{450, 90, 8, 140, 24, 50}, {350, 90, 7, 140, 24, 85}, {230, 85, 7, 150, 24, 110},
		{180, 85, 7, 190, 24, 120}, {125, 85, 8, 200, 24, 115}, {105, 85, 8, 210, 24, 120},
		{70, 85, 8, 230, 24, 130}, {40, 85, 8, 230, 22, 150}, {6, 45, 6, 400, 18, 240}, {0, 30, 5, 700, 12, 250},
	},
}

// documentedDegrees returns the number of edges that docs/reference/formats.md gives each column.
func documentedDegrees(columns, rows int) []int {
	table := documented["long"]
	if columns < 256 {
		table = documented["short"]
	}
	for table[0][0] > 1000*rows/columns {
		table = table[1:]
	}
	chain, mid, midShare, high, highShare := table[0][1], table[0][2], table[0][3], table[0][4], table[0][5]
	if columns < 2048 {
		chain = min(chain, 75)
	}
	most := min(rows/2, 6+rows/7)
	highs := slices.Repeat([]int{min(high, most)}, columns*highShare/1000)
	mids := slices.Repeat([]int{min(mid, most)}, columns*midShare/1000)
	others := columns - len(highs) - len(mids)
	twos := slices.Repeat([]int{2}, min(others, rows*chain/100))
	threes := slices.Repeat([]int{3}, others-len(twos))
	return slices.Concat(twos, threes, mids, highs)
}

// A matrix has the shift of each block, by column and then by row, or -1 where the block is zero.
type matrix [][]int

// documentedMatrix follows docs/reference/formats.md, and looks for cycles in the matrix itself.
func documentedMatrix(columns, rows int, random Random) matrix {
	degrees := documentedDegrees(columns, rows)
	chain := slices.IndexFunc(degrees, func(degree int) bool { return degree > 2 })
	all := make([]int, rows)
	for row := range all {
		all[row] = row
	}
	deck := slices.Repeat(all[chain+1:], 2)
	var m matrix
	for j, degree := range degrees {
		column := slices.Repeat([]int{-1}, rows)
		if j < chain {
			column[j], column[j+1] = 0, 0
			degree = 0
		}
		for degree > 0 {
			at := firstFrom(random.Below(len(deck)), len(deck), func(at int) bool { return column[deck[at]] < 0 })
			if at < 0 {
				deck = append(deck, all...)
				continue
			}
			row := deck[at]
			deck[at] = deck[len(deck)-1]
			deck = deck[:len(deck)-1]

			shift := random.Below(32)
			if rows <= 512 {
				closing := m.closingShifts(column, row)
				if free := firstFrom(shift, 32, func(s int) bool { return !closing[s] }); free >= 0 {
					shift = free
				}
			}
			column[row] = shift
			degree--
		}
		m = append(m, column)
	}
	return m
}

// firstFrom returns the first good number below n, cyclically from start, or -1.
func firstFrom(start, n int, isGood func(int) bool) int {
	for i := range n {
		if isGood((start + i) % n) {
			return (start + i) % n
		}
	}
	return -1
}

// closingShifts marks those with which an edge from a new column to a row would close a cycle of four edges.
func (m matrix) closingShifts(column []int, row int) (closing [32]bool) {
	var sharing matrix
	for _, earlier := range m {
		if earlier[row] >= 0 {
			sharing = append(sharing, earlier)
		}
	}
	for r, t := range column {
		if t < 0 {
			continue
		}
		for _, earlier := range sharing {
			if earlier[r] >= 0 {
				closing[(32+t+earlier[row]-earlier[r])%32] = true
			}
		}
	}
	return closing
}

// times multiplies the matrix by a string, one bit at a time.
func (m matrix) times(x []uint32) []uint32 {
	product := make([]uint32, len(m[0]))
	for j, column := range m {
		for row, shift := range column {
			for i := 0; i < 32 && shift >= 0; i++ {
				product[row] ^= x[j] >> ((i + shift) % 32) & 1 << i
			}
		}
	}
	return product
}

func newCode(columns, rows int, random Random) *Code { return New(columns, rows, &random) }

func syndromeOf(c *Code, columns []uint32) []uint32 {
	syndrome := make([]uint32, c.Rows)
	c.AddSyndrome(syndrome, columns)
	return syndrome
}

func randomWords(rng *rand.Rand, n int) []uint32 {
	words := make([]uint32, n)
	for i := range words {
		words[i] = rng.Uint32()
	}
	return words
}

// eachSize runs a test on both sides of each limit of the construction, and on any further columns and rows.
func eachSize(t *testing.T, further [][2]int, test func(t *testing.T, columns, rows int)) {
	sizes := [][2]int{{9, 8}, {64, 17}, {200, 89}, {200, 90}, {255, 40}, {256, 40}, {300, 299}}
	if !testing.Short() {
		sizes = slices.Concat(sizes, [][2]int{{700, 512}, {700, 513}, {2047, 200}, {2048, 200}}, further)
	}
	for _, size := range sizes {
		t.Run(fmt.Sprintf("%dx%d", size[1], size[0]), func(t *testing.T) { test(t, size[0], size[1]) })
	}
}

// Below a power of two, a draw is the top bits of an output.
func TestRandomIsSplitMix64(t *testing.T) {
	random := Random(0)
	for _, output := range []uint64{0xe220a8397b1dcdaf, 0x6e789e6aa1b965f4, 0x06c45d188009454f} {
		if got, want := random.Below(1<<30), int(output>>34); got != want {
			t.Errorf("got %#x, want %#x", got, want)
		}
	}
}

func TestSyndromeIsTheDocumentedMatrixTimesTheColumns(t *testing.T) {
	eachSize(t, nil, func(t *testing.T, columns, rows int) {
		rng := rand.New(rand.NewPCG(uint64(columns), uint64(rows)))
		seed, x := Random(rng.Uint64()), randomWords(rng, columns)
		if !slices.Equal(syndromeOf(newCode(columns, rows, seed), x), documentedMatrix(columns, rows, seed).times(x)) {
			t.Error("the syndromes differ")
		}
	})
}

func TestSyndromesAdd(t *testing.T) {
	rng, c := rand.New(rand.NewPCG(1, 2)), newCode(300, 50, 1)
	x, y := randomWords(rng, c.Columns), randomWords(rng, c.Columns)
	sum := syndromeOf(c, x)
	c.AddSyndrome(sum, y)
	for i := range x {
		x[i] ^= y[i]
	}
	if !slices.Equal(sum, syndromeOf(c, x)) {
		t.Error("the sum of the syndromes is not the syndrome of the sum")
	}
}

func TestDegrees(t *testing.T) {
	var profileStarts [][2]int
	for _, p := range documented["long"] {
		if from := p[0]; from > 0 {
			profileStarts = append(profileStarts, [2]int{3000, 3*from - 1}, [2]int{3000, 3 * from})
		}
	}
	eachSize(t, profileStarts, func(t *testing.T, columns, rows int) {
		c := newCode(columns, rows, 1)
		ofColumns, ofRows := make([]int, columns), make([]int, rows)
		joined := map[[2]int]bool{}
		for _, e := range c.edges {
			ofColumns[e.column]++
			ofRows[e.row]++
			joined[[2]int{int(e.column), int(e.row)}] = true
		}
		if len(joined) != len(c.edges) {
			t.Error("a column has two edges to one row")
		}
		if !slices.Equal(ofColumns, documentedDegrees(columns, rows)) {
			t.Error("the columns have other degrees than their profile")
		}
		if slices.Max(ofRows)-slices.Min(ofRows) > 3 {
			t.Errorf("the rows have from %d to %d edges", slices.Min(ofRows), slices.Max(ofRows))
		}
	})
}

// MaxEdges sizes the memory that a caller is promised.
func TestMaxEdgesIsABound(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		columns := MinRows + 1 + rng.IntN(4096)>>rng.IntN(8)
		rows := MinRows + rng.IntN(columns-MinRows)>>rng.IntN(8)
		edges := 0
		for _, degree := range documentedDegrees(columns, rows) {
			edges += degree
		}
		if bound := MaxEdges(columns, rows); edges > bound {
			t.Fatalf("%d columns and %d rows have %d edges, over the bound of %d", columns, rows, edges, bound)
		}
	}
}

// A cycle of four edges is two bits that share two checks. These codes are sparse enough to avoid them all.
func TestNoTwoBitsShareTwoChecks(t *testing.T) {
	for _, size := range [][2]int{{64, 17}, {200, 90}, {1100, maxCheckedRows}} {
		c := newCode(size[0], size[1], 1)
		x, shared := make([]uint32, c.Columns), map[[3]int]bool{}
		for column := range x {
			x[column] = 1 // the other bits of a column give the same checks, rotated
			var checks []int
			for row, word := range syndromeOf(c, x) {
				for i := 0; word != 0; i, word = i+1, word>>1 {
					if word&1 != 0 {
						checks = append(checks, 32*row+i)
					}
				}
			}
			x[column] = 0
			for i, a := range checks {
				for _, b := range checks[:i] {
					pair := [3]int{a / 32, b / 32, (a - b) % 32}
					if shared[pair] {
						t.Fatalf("%v: column %d closes a cycle through rows %d and %d", size, column, a/32, b/32)
					}
					shared[pair] = true
				}
			}
		}
	}
}
