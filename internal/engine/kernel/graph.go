package kernel

import "slices"

// Lanes is the number of checks in a row, and of bits in a column.
const Lanes = 32

// A Graph joins rows of checks to columns of bits. It has been checked, and never changes.
type Graph struct {
	columns int
	edges   []uint32
	degrees []uint32
}

// NewGraph takes each row's number of edges, and the edges row by row. An edge is Lanes·column + turn, with a
// turn below Lanes. No row has a column twice.
func NewGraph(columns int, degrees, edges []uint32) *Graph {
	total := 0
	for _, degree := range degrees {
		total += int(degree)
	}
	require(total == len(edges) && total < 1<<26 && len(degrees) < 1<<16)
	require(total == 0 || int(slices.Max(edges)/Lanes) < columns)
	return &Graph{columns: columns, edges: edges, degrees: degrees}
}

// A Subgraph is the edges of a graph that one decoder is working on.
type Subgraph struct {
	whole   *Graph
	edges   []edge
	degrees []uint32
}

// An edge holds the indices of its first belief, which includes the turn, and of its first message.
type edge = [2]uint32

// edgeSlack is how many edges past the last must be readable, since the kernels fetch ahead.
const edgeSlack = 128

// NewSubgraph returns one without edges.
func (g *Graph) NewSubgraph() *Subgraph {
	return &Subgraph{g, make([]edge, 0, len(g.edges)+edgeSlack), make([]uint32, len(g.degrees))}
}

// Fill gives it every edge.
func (s *Subgraph) Fill() {
	s.edges = s.edges[:len(s.whole.edges)]
	for i, belief := range s.whole.edges {
		s.edges[i] = edge{belief, uint32(Lanes * i)}
	}
	copy(s.degrees, s.whole.degrees)
}

// Keep removes the edges of each column whose mark is 0. Any other mark is 1.
func (s *Subgraph) Keep(marks []uint8) {
	done, kept := 0, 0
	for row, degree := range s.degrees {
		count := keep(s.edges[kept:], s.edges[done:][:degree], marks)
		done, kept, s.degrees[row] = done+int(degree), kept+count, uint32(count)
	}
	s.edges = s.edges[:kept]
}

func keep(dst, row []edge, marks []uint8) (count int) {
	for i := range row {
		belief, message := row[i][0], row[i][1]
		dst[count][0], dst[count][1] = belief, message
		count += int(marks[belief/Lanes])
	}
	return count
}

// Edges returns their number.
func (s *Subgraph) Edges() int { return len(s.edges) }

// Clear removes every edge, and leaves no trace of which it had.
func (s *Subgraph) Clear() {
	clear(s.edges[:cap(s.edges)])
	clear(s.degrees)
	s.edges = s.edges[:0]
}
