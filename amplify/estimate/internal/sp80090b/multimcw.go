package sp80090b

import (
	"context"
	"math"
)

var windowLengths = [...]int{63, 255, 1023, 4095}

// MultiMCW is the estimate of §6.3.7, whose subpredictors give the commonest symbol of a window of the latest
// ones. It needs a symbol more than the longest window.
func (s *Sequence) MultiMCW(ctx context.Context) float64 {
	if s.Len() <= windowLengths[len(windowLengths)-1] {
		return math.NaN()
	}
	var windows [len(windowLengths)]window
	for j, length := range windowLengths {
		windows[j] = window{Sequence: s, length: length}
	}
	board := newScoreboard(len(windows))
	for start := 0; start < s.Len() && ctx.Err() == nil; start += 64 {
		end := min(start+64, s.Len())
		played := steps(start, windowLengths[0], end)
		for j := range windows {
			w := &windows[j]
			slide := w.slide
			if s.IsBinary() {
				slide = w.slideBits
			}
			board.hits[j] = slide(start, end) & steps(start, w.length, end)
			board.misses[j] = played &^ board.hits[j]
		}
		board.play()
	}
	return board.estimate(s.Len()-windowLengths[0], s.alphabet)
}

// A window counts the latest symbols of a sequence.
type window struct {
	*Sequence
	length int

	ones int // for a binary sequence, which needs nothing below

	standing [256]uint64 // count<<32 | latest position, so that the greatest is the prediction
	top      byte
	runnerUp uint64 // no less than the standing of any symbol but top
}

// slide moves the window over up to 64 symbols, and returns the mask of those that it predicted.
func (w *window) slide(start, end int) (hits uint64) {
	const one = 1 << 32
	for i := start; i < end; i++ {
		symbol := w.symbols[i]
		hits |= oneIf(symbol == w.top) << (i - start)
		if i >= w.length {
			w.standing[w.symbols[i-w.length]] -= one
		}
		w.standing[symbol] = w.standing[symbol]&^(one-1) + one + uint64(i)
		if symbol != w.top {
			w.runnerUp = max(w.runnerUp, w.standing[symbol])
		}
		switch old := w.standing[w.top]; {
		case old > w.runnerUp:
		case w.standing[symbol] == w.runnerUp: // so it is ahead of all others
			w.top = symbol
			w.runnerUp--
		default:
			w.rank()
		}
	}
	return hits
}

// rank finds the top symbol and the runner-up anew.
func (w *window) rank() {
	var first, second uint64
	for _, standing := range w.standing[:w.alphabet] {
		second = max(second, min(first, standing))
		first = max(first, standing)
	}
	w.top = w.symbols[uint32(first)]
	w.runnerUp = second
}

// slideBits is slide for a binary sequence. A full window has an odd length, so its majority decides.
func (w *window) slideBits(start, end int) (hits uint64) {
	entering := w.planes[0].from(start)
	leaving := w.planes[0].from(max(0, start-w.length)) << max(0, w.length-start)
	var predictions uint64
	ones, half := w.ones, w.length/2
	for step := range uint(end - start) {
		predictions |= oneIf(ones > half) << (step % 64)
		ones += int(entering>>(step%64)&1) - int(leaving>>(step%64)&1)
	}
	w.ones = ones
	return ^(predictions ^ entering)
}
