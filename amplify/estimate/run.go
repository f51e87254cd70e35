package estimate

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/privamp/privamp/amplify/estimate/internal/sp80090b"
)

// A task is one estimator on one sequence.
type task struct {
	sp80090b.Estimator
	sequence *sp80090b.Sequence
	results  *Results  // where its values belong
	values   []float64 // once it has run
}

func (t *task) cost() float64 { return float64(t.Cost) * float64(t.sequence.Len()) }

// run fills in the estimates of the assessed bits of each sample.
func (r *Report) run(ctx context.Context, values []byte, o Options) error {
	literal := sp80090b.NewSequence(slices.Clone(values))
	tasks := tasksFor(literal, &r.Literal)
	if !literal.IsBinary() {
		bitstring := sp80090b.NewSequence(spellInBits(values, len(r.AssessedBits)))
		tasks = append(tasks, tasksFor(bitstring, &r.Bitstring)...)
	}
	runAll(ctx, tasks, o)
	if err := ctx.Err(); err != nil {
		return err
	}
	for _, t := range tasks {
		for i, name := range t.Names {
			result := Result{Name: name, Entropy: t.values[i]}
			if math.IsNaN(result.Entropy) {
				result = Result{Name: name, Skipped: true}
			}
			*t.results = append(*t.results, result)
		}
	}
	return nil
}

func tasksFor(s *sp80090b.Sequence, results *Results) (tasks []*task) {
	for _, e := range sp80090b.Estimators {
		if s.IsBinary() || !e.BinaryOnly {
			tasks = append(tasks, &task{Estimator: e, sequence: s, results: results})
		}
	}
	return tasks
}

// spellInBits returns the bits of some values, one in each byte, and the most significant first.
func spellInBits(values []byte, width int) []byte {
	bits := make([]byte, 0, len(values)*width)
	for _, value := range values {
		for b := width - 1; b >= 0; b-- {
			bits = append(bits, value>>b&1)
		}
	}
	return bits
}

// runAll starts the longest tasks first, so that the threads finish together.
func runAll(ctx context.Context, tasks []*task, o Options) {
	waiting := make(chan *task, len(tasks))
	var total float64
	longestFirst := func(a, b *task) int { return cmp.Compare(b.cost(), a.cost()) }
	for _, t := range slices.SortedFunc(slices.Values(tasks), longestFirst) {
		waiting <- t
		total += t.cost()
	}
	close(waiting)

	finished := make(chan *task, len(tasks))
	for range min(cmp.Or(o.Threads, len(tasks)), runtime.GOMAXPROCS(0)) {
		go func() {
			for t := range waiting {
				if ctx.Err() == nil {
					t.values = t.Run(t.sequence, ctx)
				}
				finished <- t
			}
		}()
	}
	var done float64
	for range tasks {
		done += (<-finished).cost()
		if o.Progress != nil && ctx.Err() == nil {
			o.Progress(done / total)
		}
	}
}
