package ldpc

import "slices"

// A profile says how many edges the columns have. The first form a chain through some of the rows, with two
// each. Then come those with three, then those with midDegree, and last those with highDegree.
type profile struct {
	from                     int // the least number of rows for each 1000 columns
	chainPercent             int // of the rows
	midDegree, midPerMille   int // of the columns
	highDegree, highPerMille int
}

// profiles come from a search for the least work to decode long frames, close to each rate's threshold.
var profiles = []profile{
	{450, 90, 8, 140, 24, 50},
	{350, 90, 7, 140, 24, 85},
	{230, 85, 7, 150, 24, 110},
	{180, 85, 7, 190, 24, 120},
	{125, 85, 8, 200, 24, 115},
	{105, 85, 8, 210, 24, 120},
	{70, 85, 8, 230, 24, 130},
	{40, 85, 8, 230, 22, 150},
	{6, 45, 6, 400, 18, 240},
	{0, 30, 5, 700, 12, 250},
}

// shortProfiles are for fewer than longColumns. A long chain would give such a code words of low weight.
var shortProfiles = []profile{
	{450, 70, 4, 200, 12, 150},
	{0, 50, 4, 200, 12, 220},
}

const longColumns = 256

// shortChainPercent bounds the chain below fullChainColumns, for the same reason.
const shortChainPercent, fullChainColumns = 75, 2048

func profileFor(columns, rows int) profile {
	table := profiles
	if columns < longColumns {
		table = shortProfiles
	}
	p := table[slices.IndexFunc(table, func(p profile) bool { return 1000*rows/columns >= p.from })]
	if columns < fullChainColumns {
		p.chainPercent = min(p.chainPercent, shortChainPercent)
	}
	return p
}

// degrees returns the length of the chain, and the degree of each later column.
func (p profile) degrees(columns, rows int) (chain int, of func(column int) int) {
	high := columns - columns*p.highPerMille/1000
	mid := high - columns*p.midPerMille/1000
	most := min(rows/2, 6+rows/7)
	return min(rows*p.chainPercent/100, mid), func(column int) int {
		switch {
		case column < mid:
			return 3
		case column < high:
			return min(most, p.midDegree)
		}
		return min(most, p.highDegree)
	}
}

// MaxEdges bounds the number of edges in a code.
func MaxEdges(columns, rows int) int {
	p := profileFor(columns, rows)
	return columns * (3000 + (p.midDegree-3)*p.midPerMille + (p.highDegree-3)*p.highPerMille) / 1000
}
