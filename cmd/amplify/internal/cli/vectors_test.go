package cli

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/vectors"
)

func TestKnownAnswersThroughHash(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range vectors.Known() {
		if testing.Short() && c.KeyBits > 1<<20 {
			continue
		}
		os.WriteFile("key", c.Key(), 0o600)
		os.WriteFile("seed", c.Seed(), 0o600)
		for _, kernel := range amplify.Kernels() {
			var stderr strings.Builder
			run([]string{
				"hash", "--family", c.Family.String(),
				"--key", "key", "--key-bits", strconv.Itoa(c.KeyBits), "--raw-seed", "seed",
				"--out-bits", strconv.Itoa(c.OutputBits), "--out", "out", "--kernel", kernel,
			}, nil, io.Discard, &stderr)
			out, _ := os.ReadFile("out")
			if err := c.Verify(out); err != nil {
				t.Errorf("%s: %v %s", kernel, err, &stderr)
			}
			os.Remove("out")
		}
	}
}

func TestVectorsCheckCanFail(t *testing.T) {
	cases := vectors.Known()[:3]
	var out strings.Builder
	s := &session{ctx: t.Context(), stdout: &out, stderr: &out}
	if err := checkKnown(s, cases); err != nil || strings.Count(out.String(), "3 of 3") != len(s.kernels()) {
		t.Errorf("%v: %s", err, &out)
	}
	cases[1].SHA256 = cases[0].SHA256
	err := checkKnown(s, cases)
	if err == nil || s.fail(err) != diag.StatusCheck || !strings.Contains(out.String(), "FAILED: "+cases[1].ID) {
		t.Errorf("%v: %s", err, &out)
	}
}

func TestKeyFormsThroughHash(t *testing.T) {
	const samples = "../../../../amplify/keyfile/testdata/"
	known := vectors.Known()
	want := known[slices.IndexFunc(known, func(c vectors.Case) bool { return c.ID == "modified-toeplitz-2000-1000" })]
	entries, err := os.ReadDir(samples)
	if err != nil || len(entries) < 20 {
		t.Fatal(len(entries), err)
	}
	for _, e := range entries {
		if e.Name() == "seed.bin" || e.IsDir() {
			continue
		}
		out := filepath.Join(t.TempDir(), "out")
		status := run([]string{
			"hash", "--key", samples + e.Name(), "--raw-seed", samples + "seed.bin", "--out-bits", "1000", "--out", out,
		}, nil, io.Discard, io.Discard)
		got, _ := os.ReadFile(out)
		refused := strings.HasPrefix(e.Name(), "refuse")
		if refused && status != diag.StatusUsage || !refused && want.Verify(got) != nil {
			t.Errorf("%s gave status %d and %x", e.Name(), status, got)
		}
	}
}
