package party_test

import (
	"os"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/party"
)

// Windows denies access to a rename over an open file. That must not pass for a folder that can keep no ledger.
func TestNoPadLeavesWhileTheLedgerIsHeldOpen(t *testing.T) {
	start(t, random(1, 1000), "key")
	job := newJob("key")
	job.PlanOptions = []amplify.PlanOption{amplify.OutBits(256)}
	must(party.First(t.Context(), job))

	viewer := must(os.Open("key.used"))
	defer viewer.Close()
	job.Pad, job.Seed = "next.pad", "next.seed"
	_, err := party.First(t.Context(), job)
	if err == nil || !strings.Contains(err.Error(), "another program has it open") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat("next.pad"); err == nil {
		t.Error("there is a pad that the ledger does not list")
	}
}
