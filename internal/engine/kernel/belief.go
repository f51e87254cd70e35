package kernel

import "math"

// The kernel here passes beliefs between the bits and the parity checks of a code, 32 checks at a time.
//
// A belief is BeliefUnit·log2 of the odds that a bit is 0, and its magnitude is its certainty. Subtracted from
// the upper half of the float 1, a certainty gives a doubt: the upper half of a float near the odds against it.
//
// Two bits with the odds u and v give their sum the odds (u + v)/(1 + u·v), which is tanh(atanh u + atanh v). So a
// check adds up atanh u over its bits, and takes one tanh at the end. Up to odds of 1/2, atanh u is nearly u. Above
// that, the doubt counts double, which reaches 2 at odds of 1.

const (
	// BeliefUnit stands for odds of two to one.
	BeliefUnit = 1 << 7

	oneAsFloat = 127 * BeliefUnit
	knee       = oneAsFloat - BeliefUnit    // odds of 1/2
	leastDoubt = oneAsFloat - 60*BeliefUnit // so that no product is subnormal
	leastSum   = 0x1p-20                    // which bounds the certainty of a message
)

var updateChecks = portable(updateChecksGeneric)

// UpdateChecks lets each row in turn send new messages to its bits, and returns how many checks it found unmet.
//
// An edge reads its column's beliefs turned: lane i takes belief (i + turn) mod Lanes. They are written back as they
// were read, and so stay turned. messages has Lanes for each edge of the whole graph, which start at zero. Bit i of
// a row's word of syndrome is the parity that its check i must have.
func (t Tier) UpdateChecks(s *Subgraph, beliefs, messages []int16, syndrome []uint32) (unmet int) {
	g := s.whole
	require(len(beliefs) == Lanes*g.columns && len(messages) == Lanes*len(g.edges) && len(syndrome) == len(g.degrees))
	var counts [Lanes]uint16
	updateChecks[t](beliefs, messages, s.edges, s.degrees, syndrome, &counts)
	for _, count := range counts {
		unmet += int(count)
	}
	return unmet
}

// A check is what one lane learns from its bits.
type check struct {
	sign, parity int16   // in their top bits, of the inputs and of the beliefs
	most         uint16  // the greatest doubt
	sum          float32 // of atanh u over the others
}

// hear adds a bit's input, and returns the weight to add to the sum.
func (c *check) hear(belief, input int16) (weight uint16) {
	c.parity ^= belief
	c.sign ^= input
	doubt := less(oneAsFloat, magnitude(input))
	lesser := min(c.most, doubt)
	c.most = max(c.most, doubt)
	return lesser + less(lesser, knee)
}

// asFloats returns two neighbouring lanes. In a vector, an odd lane's float has the even one's in its lower half.
func asFloats(even, odd uint16) (float32, float32) {
	return math.Float32frombits(uint32(even) << 16), math.Float32frombits(uint32(odd)<<16 | uint32(even))
}

// A verdict is what a check tells its bits: all is the certainty of the sum of them all, and reach is the least
// certainty plus that of the sum of the others.
type verdict struct {
	sign       int16
	all, reach uint16
}

// conclude takes the greatest doubt as a float. The conversions keep the compiler from fusing, so that tiers agree.
func (c *check) conclude(u float32) verdict {
	square := float32(c.sum * c.sum)
	num, den := float32(c.sum*(15+square)), 15+float32(6*square) // Padé's fraction for tanh
	others, all := certaintyOf(num/den), certaintyOf((num+float32(u*den))/(den+float32(u*num)))
	return verdict{sign: c.sign, all: all, reach: oneAsFloat - c.most + others}
}

func certaintyOf(odds float32) uint16 { return less(oneAsFloat, uint16(math.Float32bits(odds)>>16)) }

// message gives the least certain bit the certainty of the sum of the others. Any other bit gets that less its own
// lead over the least, or the certainty of the sum of all if that is more. Neither is more than the exact message.
func (v *verdict) message(input int16) int16 {
	certainty := int16(max(v.all, less(v.reach, magnitude(input))))
	negative := (input ^ v.sign) >> 15
	return certainty ^ negative - negative
}

// less returns a - b, or 0 if that is negative.
func less(a, b uint16) uint16 { return a - min(a, b) }

func saturate(x int32) int16 { return int16(max(math.MinInt16, min(math.MaxInt16, x))) }

func magnitude(x int16) uint16 { return uint16(max(int32(x), -int32(x))) }

func updateChecksGeneric(beliefs, messages []int16, edges []edge, degrees, syndrome []uint32, unmet *[Lanes]uint16) {
	lanesOf := func(e edge) (column, own *[Lanes]int16) {
		return (*[Lanes]int16)(beliefs[e[0]&^(Lanes-1):]), (*[Lanes]int16)(messages[e[1]:])
	}
	for row, degree := range degrees {
		var checks [Lanes]check
		for i := range checks {
			sign := int16(syndrome[row] >> i << 15)
			checks[i] = check{sign: sign, parity: sign, most: leastDoubt, sum: leastSum}
		}
		for _, e := range edges[:degree] {
			column, inputs := lanesOf(e)
			var weights [Lanes]uint16
			for i := range uint32(Lanes) {
				belief := column[(e[0]+i)%Lanes]
				inputs[i] = saturate(int32(belief) - int32(inputs[i]))
				weights[i] = checks[i].hear(belief, inputs[i])
			}
			for i := 0; i < Lanes; i += 2 {
				even, odd := asFloats(weights[i], weights[i+1])
				checks[i].sum += even
				checks[i+1].sum += odd
			}
		}

		var verdicts [Lanes]verdict
		for i := 0; i < Lanes; i += 2 {
			even, odd := asFloats(checks[i].most, checks[i+1].most)
			verdicts[i], verdicts[i+1] = checks[i].conclude(even), checks[i+1].conclude(odd)
		}
		for i := range checks {
			unmet[i] += uint16(checks[i].parity) >> 15
		}

		for _, e := range edges[:degree] {
			column, inputs := lanesOf(e)
			for i, input := range inputs {
				inputs[i] = verdicts[i].message(input)
				column[i] = saturate(int32(input) + int32(inputs[i]))
			}
		}
		edges = edges[degree:]
	}
}
