//go:build hooks

package link

import (
	"errors"
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/privamp/privamp/internal/system/safefile"
)

// The disk fails at each step of two blocks in turn. It then recovers, or stays broken at both ends, as when they are
// killed.
func TestAFailureAtEveryWrite(t *testing.T) {
	for _, isKilled := range []bool{false, true} {
		for failAt, reached := int64(1), true; reached && !t.Failed(); failAt++ {
			t.Run(fmt.Sprint(isKilled, "/", failAt), func(t *testing.T) {
				r := newSmallRig(t)
				var steps atomic.Int64
				safefile.Fault = func(string) error {
					if step := steps.Add(1); step == failAt || isKilled && step > failAt {
						return errors.New("injected")
					}
					return nil
				}
				_, errs := r.connect(smallBlocks()[:2]...)
				safefile.Fault = nil
				reached = steps.Load() >= failAt
				if (errs != [2]error{}) != reached || !reached && failAt < 100 {
					t.Fatalf("%d steps gave %v", steps.Load(), errs)
				}
				r.recover()
			})
			if testing.Short() {
				failAt += 16
			}
		}
	}
}
