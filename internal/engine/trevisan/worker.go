package trevisan

import "github.com/privamp/privamp/internal/system/memory"

// A worker is the memory of one thread.
type worker struct {
	*ring
	block     int
	positions []int

	memory   []uint64 // holds all of the following
	powers   []uint64 // α^0 … α^(block-1), with the planes of sums
	operand  []uint64 // a run of up to half a block
	scratch  []uint64
	step     []uint64 // a single power of α
	products []uint64 // two words for each plane
}

func newWorker(r *ring, block, l int) *worker {
	w := &worker{ring: r, block: block, positions: make([]int, 2*l)}
	run := max(oneRun, block/2)
	sizes := []int{r.planes() * block, r.words * run, r.scratchWords(run), r.words, 2 * r.planes()}
	w.memory = memory.Words(sizes[0] + sizes[1] + sizes[2] + sizes[3] + sizes[4])
	rest := w.memory
	for i, part := range []*[]uint64{&w.powers, &w.operand, &w.scratch, &w.step, &w.products} {
		*part, rest = rest[:sizes[i]], rest[sizes[i]:]
	}
	return w
}

// evaluate takes a sum through the blocks of a piece by Horner's rule, from the last block down.
func (w *worker) evaluate(sum, alpha, piece []uint64) {
	w.setPowers(alpha)
	one := w.operand[:w.words*oneRun]
	for end := len(piece); end > 0; end -= len(w.powers) {
		w.tier.InnerProducts(w.products, piece[end-len(w.powers):end], w.powers, w.block)
		spread(one, sum)
		w.product(w.scratch, one, w.step, oneRun)
		w.addProduct(w.scratch, w.products)
		first(sum, w.reduce(w.scratch, oneRun))
	}
}

// setPowers doubles the known powers until there is a block of them, and leaves α^block in step.
func (w *worker) setPowers(alpha []uint64) {
	for plane := range w.words {
		clear(w.powers[plane*w.block:][:oneRun])
	}
	w.powers[0] = 1
	copy(w.step, alpha)
	for known := 1; known < w.block; known *= 2 {
		run := max(oneRun, known)
		x := w.operand[:w.words*run]
		for plane := range w.words {
			copy(x[plane*run:][:run], w.powers[plane*w.block:])
		}
		next := w.multiply(w.scratch, x, w.step, run)
		for plane := range w.words {
			copy(w.powers[plane*w.block+known:][:known], next[plane*run:])
		}

		one := w.operand[:w.words*oneRun]
		spread(one, w.step)
		first(w.step, w.multiply(w.scratch, one, w.step, oneRun))
	}
	w.addSums(w.powers, w.block)
}
