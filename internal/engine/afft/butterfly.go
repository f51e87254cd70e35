package afft

import (
	"github.com/privamp/privamp/internal/engine/kernel"
	"github.com/privamp/privamp/internal/system/work"
)

// Layer k pairs words that are 2^k apart. In the block of 2^(k+1) words at place p its twiddle is
// point(p >> k), which is linear in p.
//
// A leaf is eight blocks of 256 words. Their last eight layers run side by side, one block in each
// lane of a vector. A spectrum stays in that order, since only other spectra ever meet it.

const (
	leafLog   = 11
	leafWords = 1 << leafLog
	laneLog   = 8

	// minTasks is how many blocks are enough to share out, whatever the number of threads.
	minTasks = 8
)

// A leafFunc takes over a leaf that has reached its last eight layers. at is its place.
type leafFunc func(own *scratch, leaf []uint64, at int)

// A descent runs the upper layers down to the leaves, and if back is set, transposed up again.
type descent struct {
	*Transform
	x      []uint64
	down   kernel.Direction
	back   bool
	finish leafFunc
}

func (t *Transform) butterflies(job *work.Job, x []uint64, down kernel.Direction, back bool, finish leafFunc) {
	(&descent{t, x, down, back, finish}).shared(job, t.size.Log)
}

// shared takes all blocks of 2^log words. While they are too few to be tasks, the threads share each one.
func (s *descent) shared(job *work.Job, log int) {
	const layers = kernel.MaxLayers
	blocks := len(s.x) >> log
	if blocks >= minTasks && 1<<log <= 16*l2Words || log <= leafLog+layers {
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
	stride := 1 << (log - layers)
	run := min(stride/2, l1Words)
	sweep := func(d kernel.Direction) {
		job.Each(blocks*stride/run, 0, func(thread, i int) error {
			s.layers(&s.threads[thread], d, i*run/stride<<log, log, layers, i*run%stride, run)
			return nil
		})
	}
	sweep(s.down)
	s.shared(job, log-layers)
	if s.back {
		sweep(kernel.Transposed)
	}
}

// block takes one block of 2^log words, depth first.
func (s *descent) block(own *scratch, at, log int) {
	if log == leafLog {
		s.layers(own, s.down, at, log, log-laneLog, 0, 1<<laneLog)
		own.setLaneTwiddles(s.place(at))
		s.finish(own, s.x[at:][:leafWords], at)
		if s.back {
			s.layers(own, kernel.Transposed, at, log, log-laneLog, 0, 1<<laneLog)
		}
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

// layers runs the top n layers of the block of 2^log words at a place, on run of its columns.
func (s *descent) layers(own *scratch, d kernel.Direction, at, log, n, column, run int) {
	twiddles := own.twiddles[:n]
	for i := range twiddles {
		w := point(s.place(at) >> (log - 1 - i))
		twiddles[i] = [8]uint64{w, w, w, w, w, w, w, w}
	}
	s.tier.Butterflies(s.x[at+column:], d, 1<<(log-n), run, 1, twiddles, steps[:])
}

// place returns the coordinates of the point that word at stands for.
func (t *Transform) place(at int) uint64 {
	log := t.size.Log
	return coset(at>>log)<<log | uint64(at&(1<<log-1))
}

// setLaneTwiddles sets the twiddles of the last layers of the leaf at a place, top layer first.
func (own *scratch) setLaneTwiddles(place uint64) {
	for i := range laneLog {
		w := point(place >> (laneLog - 1 - i))
		for lane := range 8 {
			own.twiddles[i][lane] = w ^ steps[lane<<i]
		}
	}
}

// leaf finishes the conversion and runs the last layers, on an interleaved leaf.
func (t *Transform) leaf(own *scratch, x []uint64, d kernel.Direction) {
	firstLayers := [...]int{0, 2, 5, laneLog}
	inOrder(d, len(firstLayers), func(i int) {
		if i == 0 {
			t.convert(x, d, laneLog, 8)
			return
		}
		from, to := firstLayers[i-1], firstLayers[i]
		stride := leafWords >> to
		t.tier.Butterflies(x, d, stride, stride, 1<<from, own.twiddles[from:to], steps[:])
	})
}
