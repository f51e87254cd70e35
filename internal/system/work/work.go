// Package work spreads one long computation over threads, stops it early, and reports its progress.
package work

import (
	"context"
	"sync"
	"sync/atomic"
)

// A Job is a sequence of steps. After the first error, or once its context is done, it skips
// every further task, so its user need only ask for [Job.Err] at the end.
type Job struct {
	ctx      context.Context
	threads  int
	progress func(done float64)
	done     float64
	total    float64
	err      error
}

// New returns a job. progress may be nil; it is called only on the goroutine that runs the steps,
// with the share that is done.
func New(ctx context.Context, progress func(done float64)) Job {
	j := Job{progress: progress}
	j.Reset(ctx)
	return j
}

// Reset returns the job to its initial state, with another context.
func (j *Job) Reset(ctx context.Context) {
	j.ctx, j.err = ctx, nil
	j.Start(1, 1)
}

// Start sets the number of threads, and the total weight of the steps to come.
func (j *Job) Start(threads int, total float64) {
	j.threads = threads
	j.done = 0
	j.total = total
}

// Err returns what stopped the job, or nil.
func (j *Job) Err() error {
	if j.err == nil {
		j.err = j.ctx.Err()
	}
	return j.err
}

// Record takes the result of a step that the caller ran itself.
func (j *Job) Record(weight float64, err error) {
	if j.err == nil {
		j.err = err
	}
	if j.progress != nil {
		j.report(weight)
		j.done += weight
	}
}

func (j *Job) report(extra float64) {
	if j.progress != nil && j.err == nil {
		j.progress(min(1, (j.done+extra)/j.total))
	}
}

// Each is a step of n independent tasks. Tasks that run at the same time have different thread
// numbers, below the job's number of threads.
func (j *Job) Each(n int, weight float64, task func(thread, i int) error) {
	if min(n, j.threads) > 1 {
		j.parallel(n, weight, task)
		return
	}
	for i := 0; i < n && j.Err() == nil; i++ {
		j.report(weight * float64(i) / float64(n))
		j.err = task(0, i)
	}
	j.Record(weight, j.ctx.Err())
}

func (j *Job) parallel(n int, weight float64, task func(thread, i int) error) {
	if j.Err() != nil {
		return
	}
	var (
		next    atomic.Int64
		failure atomic.Pointer[error]
		running sync.RWMutex // read by each helper, and locked for good when the step ends
	)
	run := func(thread int) {
		for failure.Load() == nil && j.ctx.Err() == nil {
			i := int(next.Add(1) - 1)
			if i >= n {
				return
			}
			if thread == 0 {
				j.report(weight * float64(i) / float64(n))
			}
			if err := task(thread, i); err != nil {
				first := err
				failure.CompareAndSwap(nil, &first)
			}
		}
	}
	for thread := 1; thread < min(n, j.threads); thread++ {
		hire(func() {
			// The step does not wait for a helper that comes too late.
			if running.TryRLock() {
				defer running.RUnlock()
				run(thread)
			}
		})
	}
	run(0)
	if !spinUntil(running.TryLock) {
		running.Lock()
	}
	if err := failure.Load(); err != nil {
		j.err = *err
	}
	j.Record(weight, j.ctx.Err())
}
