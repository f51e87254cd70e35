package party_test

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"sync"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
)

func TestALockedKeyFileIsReadFromItsOffset(t *testing.T) {
	key := random(1, 1000)
	start(t, key, "bob")
	write("alice", slices.Concat(random(2, 100), key))
	file := must(os.Open("alice"))
	defer file.Close()
	must(file.Seek(100, io.SeekStart))
	job := newJob("alice")
	job.Key, job.KeyFile = "", file
	result := must(party.First(t.Context(), job))
	must(party.Second(t.Context(), newJob("bob"), party.Fingerprint(result.Fingerprint)))
	if !bytes.Equal(read("alice.pad"), read("bob.pad")) {
		t.Error("the pads differ")
	}
}

func TestStepsThatShareAKeyFileTakeTurns(t *testing.T) {
	if runtime.GOOS == "aix" || runtime.GOOS == "solaris" {
		t.Skip("locks there belong to the process")
	}
	start(t, random(1, 1000), "key")
	file := must(os.Open("key"))
	defer file.Close()
	spent := make([]int, 8)
	var group sync.WaitGroup
	for i := range spent {
		job := party.Job{
			KeyFile: file, Entropy: amplify.Leak(200), PlanOptions: []amplify.PlanOption{amplify.OutBits(256)},
			Pad: fmt.Sprint(i, ".pad"), Seed: fmt.Sprint(i, ".seed"),
		}
		group.Go(func() { spent[i] = must(party.First(t.Context(), job)).Budget.SpentBits })
	}
	group.Wait()
	slices.Sort(spent)
	for i, bits := range spent {
		if bits != i*(256+64) {
			t.Fatalf("the steps count these bits as spent: %v", spent)
		}
	}
}
