package ldpc

import (
	"cmp"
	"slices"
)

// NewRandom returns a code whose rows have these degrees, each at most the number of columns. A row takes one column
// from each of so many equal ranges of them. The code is a poor one, but it needs no profile, and so no rate.
func NewRandom(columns int, degrees []int, random *Random) *Code {
	c := &Code{Columns: columns, Rows: len(degrees)}
	for row, degree := range degrees {
		for i := range degree {
			first, end := i*columns/degree, (i+1)*columns/degree
			bit := Lanes*first + random.Below(Lanes*(end-first))
			c.edges = append(c.edges, edge{uint32(bit / Lanes), uint16(row), uint8(bit % Lanes)})
		}
	}
	slices.SortFunc(c.edges, func(a, b edge) int { return cmp.Compare(a.column, b.column) })
	return c
}

// Stack returns the code that has the rows of upper, and then those of lower.
func Stack(upper, lower *Code) *Code {
	edges, waiting := make([]edge, 0, len(upper.edges)+len(lower.edges)), upper.edges
	for _, e := range lower.edges {
		for len(waiting) > 0 && waiting[0].column <= e.column {
			edges = append(edges, waiting[0])
			waiting = waiting[1:]
		}
		edges = append(edges, edge{e.column, e.row + uint16(upper.Rows), e.shift})
	}
	return &Code{Columns: upper.Columns, Rows: upper.Rows + lower.Rows, edges: append(edges, waiting...)}
}
