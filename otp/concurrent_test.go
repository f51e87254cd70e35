package otp_test

import (
	"sync"
	"testing"
)

// Status takes no lock, so it meets the state file at every stage of its replacement.
func TestStatusWhileSending(t *testing.T) {
	alice, _ := newParties(t, random(1, 4000), 0)
	sent := make(chan struct{})
	var group sync.WaitGroup
	defer group.Wait()
	group.Go(func() {
		defer close(sent)
		for range 100 {
			if _, err := alice.send(nil); err != nil {
				t.Error(err)
				return
			}
		}
	})
	for {
		select {
		case <-sent:
			return
		default:
		}
		if _, err := alice.Status(); err != nil {
			t.Fatal(err)
		}
	}
}
