package ldpc

import "github.com/privamp/privamp/internal/engine/kernel"

// A Schedule is a code's edges in the order of decoding. It may be shared among decoders.
type Schedule struct {
	*Code
	graph  *kernel.Graph
	turns  []uint8  // how far each column's beliefs stand turned between sweeps: its shift in its last row
	firsts []uint32 // the index of each column's first edge, and the number of edges
}

// Schedule returns the code's.
func (c *Code) Schedule() *Schedule {
	s := &Schedule{Code: c, turns: make([]uint8, c.Columns), firsts: make([]uint32, c.Columns+1)}
	degrees, next := make([]uint32, c.Rows), make([]uint32, c.Rows+1)
	for i, e := range c.edges {
		degrees[e.row]++
		s.firsts[e.column+1] = uint32(i + 1)
	}
	for row, degree := range degrees {
		next[row+1] = next[row] + degree
	}
	byRow := make([]uint32, len(c.edges))
	for _, e := range c.edges {
		byRow[next[e.row]] = Lanes*e.column + uint32(e.shift)
		next[e.row]++
	}

	for _, e := range byRow {
		s.turns[e/Lanes] = uint8(e % Lanes)
	}
	for i, e := range byRow {
		column := e / Lanes
		byRow[i] = Lanes*column + (e-uint32(s.turns[column]))%Lanes
		s.turns[column] = uint8(e % Lanes)
	}
	s.graph = kernel.NewGraph(c.Columns, degrees, byRow)
	return s
}

func (s *Schedule) edgesOf(column int) []edge { return s.edges[s.firsts[column]:s.firsts[column+1]] }
