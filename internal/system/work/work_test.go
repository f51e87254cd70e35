package work

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"
	"testing"
)

func TestEachRunsEveryTaskOnce(t *testing.T) {
	var reports []float64
	job := New(t.Context(), func(done float64) { reports = append(reports, done) })
	job.Start(7, 4)
	var runs [100]int
	var busy [7]atomic.Bool
	for _, weight := range []float64{1, 3} {
		job.Each(len(runs), weight, func(thread, i int) error {
			if busy[thread].Swap(true) {
				return errors.New("two tasks share a thread number")
			}
			defer busy[thread].Store(false)
			runs[i]++
			return nil
		})
	}
	if job.Err() != nil || slices.Min(runs[:]) != 2 || slices.Max(runs[:]) != 2 {
		t.Errorf("error %v, runs %v", job.Err(), runs)
	}
	if !slices.IsSorted(reports) || reports[len(reports)-1] != 1 {
		t.Errorf("progress went %v", reports)
	}
}

func TestJobStops(t *testing.T) {
	broken := errors.New("broken")
	for _, want := range []error{broken, context.Canceled} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		job, runs := New(ctx, nil), 0
		for range 2 {
			job.Each(10, 1, func(_, i int) error {
				runs++
				if i < 3 {
					return nil
				}
				if want == broken {
					return broken
				}
				cancel()
				return nil
			})
		}
		if job.Err() != want || runs != 4 {
			t.Errorf("error %v after %d tasks, want %v after 4", job.Err(), runs, want)
		}
	}
}
