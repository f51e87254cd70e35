//go:build hooks

package party_test

import (
	"context"
	"errors"
	"maps"
	"syscall"
	"testing"

	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/internal/system/safefile"
)

// A failure at any step that changes the disk, and a cancellation at any time, leave all as it was.
func TestAllOrNothing(t *testing.T) {
	defer func() { safefile.Fault = nil }()
	start(t, random(1, 250), "alice", "bob")
	for _, call := range []func(context.Context, party.Job) (party.Result, error){
		party.First,
		func(ctx context.Context, job party.Job) (party.Result, error) {
			job.Key, job.Pad = "bob", "bob.pad"
			return party.Second(ctx, job, party.Unauthenticated())
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		safefile.Fault = func(step string) error {
			if step == "sync" {
				cancel()
			}
			return nil
		}
		refused(t, context.Canceled, "", func() (party.Result, error) { return call(ctx, newJob("alice")) })

		before, failures := folder(), 0
		for {
			steps := 0
			safefile.Fault = func(string) error {
				steps++
				if steps == failures+1 {
					return syscall.ENOSPC
				}
				return nil
			}
			_, err := call(t.Context(), newJob("alice"))
			if err == nil {
				break
			}
			failures++
			if !errors.Is(err, syscall.ENOSPC) || !maps.Equal(folder(), before) {
				t.Fatalf("step %d: %v, and the folder holds %d files", failures, err, len(folder()))
			}
		}
		if failures < 10 {
			t.Errorf("only %d steps could fail", failures)
		}
	}
}
