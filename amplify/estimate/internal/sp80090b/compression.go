package sp80090b

import (
	"context"
	"math"
)

const (
	blockBits      = 6
	blockValues    = 1 << blockBits
	trainingBlocks = 1000
)

// Compression is the estimate of §6.3.4, for a binary sequence, from the distances at which 6-bit blocks
// recur. It needs a block more than those that train it.
func (s *Sequence) Compression(ctx context.Context) float64 {
	m := maurer{blocks: s.Len() / blockBits}
	if m.blocks <= trainingBlocks {
		return math.NaN()
	}
	m.logs = make([]float64, 0, m.blocks+1)
	var lastSeen [blockValues]int
	var sum, squares float64
	for t := 1; t <= m.blocks; t++ {
		block := s.planes[0].from((t-1)*blockBits) % blockValues
		if t > trainingBlocks {
			x := m.log2(t - lastSeen[block])
			sum += x
			squares += x * x
		}
		lastSeen[block] = t
	}
	v := float64(m.blocks - trainingBlocks)
	mean := sum / v
	deviation := 0.5907 * math.Sqrt(squares/(v-1)-mean*mean)
	bound := mean - z*deviation/math.Sqrt(v)

	// The mean falls as one block's probability p grows, while the other 63 share the rest.
	exceedsBound := func(p float64) bool {
		return ctx.Err() == nil && m.g(p)+(blockValues-1)*m.g((1-p)/(blockValues-1)) > bound
	}
	if !exceedsBound(1.0 / blockValues) {
		return 1
	}
	return entropy(bisect(1.0/blockValues, 1, exceedsBound)) / blockBits
}

// A maurer computes the expected value of Maurer's statistic on some number of blocks.
type maurer struct {
	blocks int
	logs   []float64 // log2 of each index, as far as has been needed
}

func (m *maurer) log2(u int) float64 {
	for len(m.logs) <= u {
		m.logs = append(m.logs, math.Log2(float64(len(m.logs))))
	}
	return m.logs[u]
}

// g returns G(y), which is what a block of probability y adds to the mean. With B blocks, of which d train,
// the double sum of the standard is regrouped by the distance u:
//
//	(B−d)·G(y) = Σ_u log2 u · (1−y)^(u−1) · (y²·(B − max(u, d)) + y·[u > d])
func (m *maurer) g(y float64) float64 {
	const negligible = 1e-18
	sum := 0.0
	decay := 1 - y
	for u := 2; u <= m.blocks && decay > negligible; u++ {
		weight := y * float64(m.blocks-max(u, trainingBlocks))
		if u > trainingBlocks {
			weight++
		}
		sum += m.log2(u) * decay * weight
		decay *= 1 - y
	}
	return y * sum / float64(m.blocks-trainingBlocks)
}
