//go:build cgo

package main

import (
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/estimate"
	"github.com/privamp/privamp/amplify/link"
	"github.com/privamp/privamp/amplify/party"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/compat"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

// The names of settings and results are a part of the ABI that the header does not show.
func TestPublishedNames(t *testing.T) {
	r := newResults()
	r.addRoom(amplify.Budget{}, false)
	r.addStep(party.Result{})
	r.addFields(amplify.StreamTotals{})
	r.addFields(otp.Status{})
	r.addStore(store.Status{})
	r.addTakeRoom(0, 0)
	r.addBlock(link.Result{}, false)
	r.addEstimate(new(estimate.Report))

	page, err := os.ReadFile("../../docs/reference/c.md")
	if err != nil {
		t.Fatal(err)
	}
	aboutSettings, aboutResults, _ := strings.Cut(string(page), "## Results")
	var lines []string
	list := func(kind, section string, names []string) {
		for _, name := range names {
			lines = append(lines, kind+" "+name)
			if !strings.Contains(section, "`"+name+"`") {
				t.Errorf("docs/reference/c.md lacks the %s %s", kind, name)
			}
		}
	}
	list("setting", aboutSettings, terms.Names())
	list("result", aboutResults, slices.Sorted(maps.Keys(r)))
	compat.Frozen(t, "../../internal/compat/api/job.txt", lines)
}
