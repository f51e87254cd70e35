package kernel

import "math"

// The kernel here passes beliefs between the bits and the parity checks of a code, 32 checks at a time.
//
// A belief is BeliefUnit·log2 of the odds that a bit is 0, and its magnitude is its certainty. Subtracted from
// the upper half of the float 1, a certainty gives the upper half of a float near the odds against it. Those
// odds u and v of two bits give their sum the odds (u + v)/(1 + u·v).

const (
	// Lanes is the number of checks in a row, and of bits in a column.
	Lanes = 32
	// BeliefUnit stands for odds of two to one.
	BeliefUnit = 1 << 7
	// EdgeSlack is how many edges past the last must be readable.
	EdgeSlack = 48

	oneAsFloat = 127 * BeliefUnit
	maxInput   = 60 * BeliefUnit // so that no product is subnormal
	maxMessage = 20 * BeliefUnit
)

var updateChecks = portable(updateChecksGeneric)

// A Graph joins rows of checks to columns of bits. It has been checked, and never changes.
type Graph struct {
	columns int
	edges   []uint32
	degrees []uint32
}

// NewGraph takes each row's number of edges, and the edges row by row. An edge is 2·Lanes·column + turn, with a
// turn below Lanes. No row has a column twice.
func NewGraph(columns int, degrees, edges []uint32) *Graph {
	total := 0
	for _, degree := range degrees {
		total += int(degree)
	}
	require(total == len(edges) && len(degrees) < 1<<16)
	for _, edge := range edges {
		require(int(edge/(2*Lanes)) < columns && edge%(2*Lanes) < Lanes)
	}
	padded := append(edges[:total:total], make([]uint32, EdgeSlack)...)
	return &Graph{columns: columns, edges: padded[:total], degrees: degrees}
}

// UpdateChecks lets each row in turn send new messages to its bits, and returns how many checks it found unmet.
//
// beliefs holds each column's twice over, so that an edge reads them turned by starting at its own index. They
// are written back as they were read, and so stay turned. messages has Lanes for each edge, which start at zero.
// Bit i of a row's word of syndrome is the parity that its check i must have.
func (t Tier) UpdateChecks(g *Graph, beliefs, messages []int16, syndrome []uint32) (unmet int) {
	require(len(beliefs) == 2*Lanes*g.columns && len(messages) == Lanes*len(g.edges) && len(syndrome) == len(g.degrees))
	var counts [Lanes]uint16
	updateChecks[t](beliefs, messages, g.edges, g.degrees, syndrome, &counts)
	for _, count := range counts {
		unmet += int(count)
	}
	return unmet
}

// odds are those against a sum of bits being as believed.
type odds struct{ num, den float32 }

// include adds a bit to the sum. The conversions keep the compiler from fusing, so that all tiers agree.
func (o *odds) include(certainty, neighbour uint16) {
	u := math.Float32frombits(uint32(oneAsFloat-certainty)<<16 | uint32(neighbour))
	o.num, o.den = o.num+float32(u*o.den), o.den+float32(u*o.num)
}

func (o *odds) certainty() uint16 {
	upper := uint16(math.Float32bits(o.num/o.den) >> 16)
	return min(maxMessage, oneAsFloat-min(oneAsFloat, upper))
}

// includeAll adds a bit to each lane's sum. In a vector, an odd lane's float has the even one's in its lower half.
func includeAll(sums *[Lanes]odds, certainties *[Lanes]uint16) {
	for i := 0; i < Lanes; i += 2 {
		sums[i].include(certainties[i], 0)
		sums[i+1].include(certainties[i+1], oneAsFloat-certainties[i])
	}
}

func saturate(x int32) int16 { return int16(max(math.MinInt16, min(math.MaxInt16, x))) }

func magnitude(x int16) uint16 { return uint16(max(int32(x), -int32(x))) }

// updateChecksGeneric gives a check's least certain bit the exact certainty of the sum of the others. Any other
// bit gets that less its own lead over the least, or the certainty of the sum of all if that is more. Neither
// is more than the exact message.
func updateChecksGeneric(beliefs, messages []int16, edges, degrees, syndrome []uint32, unmet *[Lanes]uint16) {
	for row, degree := range degrees {
		var (
			sign, parity       [Lanes]int16
			least, higher, all [Lanes]uint16
			sums               [Lanes]odds
		)
		for i := range Lanes {
			sign[i] = int16(syndrome[row] >> i << 15)
			parity[i], least[i], sums[i].den = sign[i], maxInput, 1
		}
		for e, edge := range edges[:degree] {
			inputs := (*[Lanes]int16)(messages[Lanes*e:])
			for i, belief := range (*[Lanes]int16)(beliefs[edge:]) {
				inputs[i] = saturate(int32(belief) - int32(inputs[i]))
				parity[i] ^= belief
				sign[i] ^= inputs[i]
				certainty := min(maxInput, magnitude(inputs[i]))
				least[i], higher[i] = min(least[i], certainty), max(least[i], certainty)
			}
			includeAll(&sums, &higher)
		}

		var reach [Lanes]uint16 // the least certainty, plus that of the sum of the others
		for i := range Lanes {
			unmet[i] += uint16(parity[i]) >> 15
			reach[i] = least[i] + sums[i].certainty()
		}
		includeAll(&sums, &least)
		for i := range Lanes {
			all[i] = sums[i].certainty()
		}

		for e, edge := range edges[:degree] {
			inputs := (*[Lanes]int16)(messages[Lanes*e:])
			column := (*[2 * Lanes]int16)(beliefs[edge&^(2*Lanes-1):])
			for i, input := range inputs {
				certainty := int16(max(all[i], reach[i]-min(reach[i], magnitude(input))))
				negative := (input ^ sign[i]) >> 15
				inputs[i] = certainty ^ negative - negative
				column[i] = saturate(int32(input) + int32(inputs[i]))
				column[Lanes+i] = column[i]
			}
		}
		edges, messages = edges[degree:], messages[Lanes*degree:]
	}
}
