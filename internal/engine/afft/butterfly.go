package afft

import (
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/work"
)

// Layer k applies (6) to words that are 2^k apart. In the block of 2^(k+1) words whose first point
// is ω(p), the twiddle is ω(p >> k). After the layer, the two halves of the block are independent.
//
// A leaf is eight blocks of 256 words. Their last eight layers run side by side, one block in each
// lane of a vector. A spectrum stays in that order, since it is only ever combined pointwise with
// other spectra. The smallest cosets are short leaves, whose blocks have 128 words.

const (
	leafLog      = 11 // a leaf has 16 KiB
	leafWords    = 1 << leafLog
	shortLeafLog = 10
	laneLayers   = 3 // split a leaf into its eight lanes

	// minTasks is the number of blocks that is enough to divide among any number of threads.
	minTasks = 8
)

// A leafFunc processes a leaf on which only the layers within its lanes remain. at is the index of its
// first word. The leaf is not yet interleaved, and own.twiddles is set for it.
type leafFunc func(own *scratch, leaf []uint64, at int)

// A descent runs the upper layers down to the leaves. If back is set, it runs the transposed layers
// on the way up again.
type descent struct {
	*Transform
	x      []uint64
	down   kernel.Direction
	back   bool
	finish leafFunc
}

// butterflies runs a descent on x, which has a word for each point.
func (t *Transform) butterflies(job *work.Job, x []uint64, down kernel.Direction, back bool, finish leafFunc) {
	s := &descent{Transform: t, x: x, down: down, back: back, finish: finish}
	s.shared(job, t.size.Log)
}

// shared processes all blocks of 2^log words, on which the layers from log up are done. Once the
// blocks are numerous and small enough, each is one task. Until then, the threads share each block.
func (s *descent) shared(job *work.Job, log int) {
	const layers = kernel.MaxLayers
	blocks := len(s.x) >> log
	goodTasks := blocks >= minTasks && 1<<log <= 16*l2Words
	if goodTasks || log <= leafLog+layers {
		weight := butterflyWeight
		if s.back {
			weight *= 2
		}
		job.Each(blocks, weight, func(thread, i int) error {
			s.block(&s.threads[thread], i<<log, log)
			return nil
		})
		return
	}

	// Seen as 2^layers rows of stride words, a block's top layers combine words only within columns.
	// So each task takes its own run of columns.
	stride := 1 << (log - layers)
	run := min(stride/2, l1Words)
	sweep := func(d kernel.Direction) {
		job.Each(blocks*stride/run, 0, func(thread, i int) error {
			block, column := i*run/stride, i*run%stride
			s.layers(&s.threads[thread], d, block<<log, log, layers, column, run)
			return nil
		})
	}
	sweep(s.down)
	s.shared(job, log-layers)
	if s.back {
		sweep(kernel.Transposed)
	}
}

// block processes the 2^log words from index at on. It goes depth first, so that once a part fits in
// a cache, it stays there for all its remaining layers.
func (s *descent) block(own *scratch, at, log int) {
	if log <= leafLog {
		s.visitLeaf(own, at, log)
		return
	}
	layers := min(kernel.MaxLayers, log-leafLog)
	stride := 1 << (log - layers)
	s.layers(own, s.down, at, log, layers, 0, stride)
	for i := range 1 << layers {
		s.block(own, at+i*stride, log-layers)
	}
	if s.back {
		s.layers(own, kernel.Transposed, at, log, layers, 0, stride)
	}
}

// visitLeaf is [descent.block] for a leaf.
func (s *descent) visitLeaf(own *scratch, at, log int) {
	x, laneLog := s.x[at:][:1<<log], log-laneLayers
	if log == shortLeafLog {
		s.convertAcrossLanes(x, s.down)
	}
	s.layers(own, s.down, at, log, laneLayers, 0, 1<<laneLog)
	own.setLaneTwiddles(s.place(at), laneLog) // after layers, which overwrites own.twiddles
	s.finish(own, x, at)
	if !s.back {
		return
	}
	s.layers(own, kernel.Transposed, at, log, laneLayers, 0, 1<<laneLog)
	if log == shortLeafLog {
		s.convertAcrossLanes(x, kernel.Transposed)
	}
}

// layers runs the top n layers of the block of 2^log words from index at on. It sees the block as 2^n
// rows, and works on run words of each, from column on.
func (s *descent) layers(own *scratch, d kernel.Direction, at, log, n, column, run int) {
	twiddles := own.twiddles[:n]
	for i := range twiddles {
		// This is the twiddle of the first block of layer log-1-i. The kernel adds steps for the others.
		w := point(s.place(at) >> (log - 1 - i))
		twiddles[i] = [8]uint64{w, w, w, w, w, w, w, w}
	}
	s.tier.Butterflies(s.x[at+column:], d, 1<<(log-n), run, 1, twiddles, steps[:])
}

// place returns the coordinates of the point (4) for the word at an index. The cosets lie one after another.
func (t *Transform) place(at int) uint64 {
	log := t.size.Log
	return coset(at>>log)<<log | uint64(at&(1<<log-1))
}

// setLaneTwiddles sets the twiddles of the last laneLog layers, top layer first, for the leaf whose
// first point is ω(place). In the i-th of them a lane has 2^i blocks, so it starts at block lane·2^i.
func (own *scratch) setLaneTwiddles(place uint64, laneLog int) {
	for i := range laneLog {
		w := point(place >> (laneLog - 1 - i))
		for lane := range 8 {
			own.twiddles[i][lane] = w ^ steps[lane<<i]
		}
	}
}

// leaf runs the postponed part of the conversion and the remaining layers on an interleaved leaf.
// Both treat a vector of eight words as one coefficient.
func (t *Transform) leaf(own *scratch, x []uint64, d kernel.Direction) {
	laneLog, convertLog := t.size.leafLog()-laneLayers, postponedLog
	if laneLog < postponedLog {
		convertLog = postponedLog / 2 // see convertAcrossLanes
	}
	// Step 0 is the conversion. Steps 2 and 3 run three layers each, and step 1 those before them.
	firstLayers := [...]int{0, laneLog - 6, laneLog - 3, laneLog}
	inOrder(d, len(firstLayers), func(i int) {
		if i == 0 {
			t.convert(x, d, convertLog, 8)
			return
		}
		from, to := firstLayers[i-1], firstLayers[i]
		stride := len(x) >> to
		t.tier.Butterflies(x, d, stride, stride, 1<<from, own.twiddles[from:to], steps[:])
	})
}
