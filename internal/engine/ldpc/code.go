package ldpc

import (
	"math/bits"

	"github.com/privamp/privamp/internal/engine/kernel"
)

// Lanes is the number of bits in a column or a row.
const Lanes = kernel.Lanes

// MinRows is the fewest rows of a code.
const MinRows = 8

// An edge says that bit i of a row includes bit (i + shift) mod 32 of a column.
type edge struct {
	column uint32
	row    uint16
	shift  uint8
}

// A Code never changes, and may be shared among goroutines.
type Code struct {
	Columns, Rows int
	edges         []edge // column by column
}

// New returns the code that a generator's next numbers give. It needs from [MinRows] to 65535 rows, and more columns.
func New(columns, rows int, random *Random) *Code {
	return Build(columns, rows, rows <= maxCheckedRows, random)
}

// Build is [New] with the choice of whether to avoid cycles of four edges, which takes most of its time.
func Build(columns, rows int, avoidsCycles bool, random *Random) *Code {
	b := &builder{Code: &Code{Columns: columns, Rows: rows}, random: random, latest: make([]uint32, rows)}
	b.edges = make([]edge, 0, MaxEdges(columns, rows))
	if avoidsCycles {
		b.differences = make([]uint32, rows*rows)
	}
	chain, degrees := profileFor(columns, rows).degrees(columns, rows)
	for column := range chain {
		b.add(edge{uint32(column), uint16(column), 0}, nil)
		b.add(edge{uint32(column), uint16(column + 1), 0}, b.edges[len(b.edges)-1:])
	}
	for range 2 { // the rows outside the chain catch up
		for row := chain + 1; row < rows; row++ {
			b.deck = append(b.deck, uint16(row))
		}
	}
	for column := chain; column < columns; column++ {
		first := len(b.edges)
		for range degrees(column) {
			earlier := b.edges[first:]
			row := b.drawRow(column)
			b.add(edge{uint32(column), row, b.drawShift(row, earlier)}, earlier)
		}
	}
	return b.Code
}

// maxCheckedRows is the most rows for which cycles of four edges are avoided. With more, they are rare.
const maxCheckedRows = 512

type builder struct {
	*Code
	random *Random
	deck   []uint16 // the rows that are yet to get an edge in this round
	latest []uint32 // for each row, one more than the last column that drew it
	// Bit d of differences[r·Rows + s] is set if some column's shift in row r exceeds that in row s by d.
	differences []uint32
}

func (b *builder) add(e edge, earlier []edge) {
	if b.differences != nil {
		for _, other := range earlier {
			b.differences[int(e.row)*b.Rows+int(other.row)] |= 1 << ((e.shift - other.shift) % Lanes)
			b.differences[int(other.row)*b.Rows+int(e.row)] |= 1 << ((other.shift - e.shift) % Lanes)
		}
	}
	b.edges = append(b.edges, e)
}

// drawRow takes a row from the deck that a column does not have yet. If there is none, it starts a new round.
func (b *builder) drawRow(column int) uint16 {
	for {
		start := b.random.Below(len(b.deck))
		for i := range b.deck {
			at := start + i
			if at >= len(b.deck) {
				at -= len(b.deck)
			}
			row := b.deck[at]
			if b.latest[row] != uint32(column+1) {
				b.latest[row] = uint32(column + 1)
				b.deck[at] = b.deck[len(b.deck)-1]
				b.deck = b.deck[:len(b.deck)-1]
				return row
			}
		}
		for row := range b.Rows {
			b.deck = append(b.deck, uint16(row))
		}
	}
}

// drawShift returns the first shift from a random one on that closes no cycle of four edges, if there is one.
func (b *builder) drawShift(row uint16, earlier []edge) uint8 {
	start := b.random.Below(Lanes)
	var closing uint32
	if b.differences != nil {
		for _, other := range earlier {
			closing |= bits.RotateLeft32(b.differences[int(row)*b.Rows+int(other.row)], int(other.shift))
		}
	}
	return uint8(start+bits.TrailingZeros32(bits.RotateLeft32(^closing, -start))) % Lanes
}

// AddSyndrome adds that of a word for each column to a word for each row. Only public numbers give addresses.
func (c *Code) AddSyndrome(syndrome, columns []uint32) {
	for _, e := range c.edges {
		syndrome[e.row] ^= bits.RotateLeft32(columns[e.column], -int(e.shift))
	}
}

// Degrees returns each row's number of edges.
func (c *Code) Degrees() []uint32 {
	degrees := make([]uint32, c.Rows)
	for _, e := range c.edges {
		degrees[e.row]++
	}
	return degrees
}

// A Random is the generator SplitMix64, whose state is its seed at first.
type Random uint64

// Below returns a number from 0 to n-1, or 0 for n = 0.
func (r *Random) Below(n int) int {
	*r += 0x9e3779b97f4a7c15
	z := uint64(*r)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	upper, _ := bits.Mul64(z^z>>31, uint64(n))
	return int(upper)
}
