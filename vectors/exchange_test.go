package vectors_test

import (
	"errors"
	"math/rand/v2"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/vectors"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func text(f *vectors.File) string {
	var b strings.Builder
	must(f.WriteTo(&b))
	return b.String()
}

func check(t *testing.T, file string) (vectors.Result, error) {
	f, err := vectors.Read(strings.NewReader(file))
	if err != nil {
		return vectors.Result{}, err
	}
	return f.Check(t.Context(), 0)
}

var sample = string(must(os.ReadFile("testdata/randextract.rsp")))

func TestRandextractsFile(t *testing.T) {
	fromWindows := "\ufeff" + strings.ReplaceAll(sample, "\n", " \r\n")
	withFraction := strings.Replace(sample, "0.33", "1/3\n# Monday", 1)
	for _, file := range []string{sample, fromWindows, withFraction} {
		if result, err := check(t, file); err != nil || result.OutputBits != 7 {
			t.Errorf("%+v, %v", result, err)
		}
	}
	request := must(vectors.Read(strings.NewReader(sample))).Request()
	want := strings.Replace(sample, "0.33\n", "0.33\n# Output Length : 7\n", 1)
	if got := text(must(request.Eval(t.Context(), 0))); got != want {
		t.Errorf("the response is\n%s", got)
	}
	_, err := check(t, strings.Replace(sample, "OUTPUT = 4b", "OUTPUT = 4e", 1))
	if !errors.Is(err, vectors.ErrMismatch) || !strings.Contains(err.Error(), "COUNT = 1 first differs at bit 4") {
		t.Errorf("got %v", err)
	}
}

func TestTheLengthIsFound(t *testing.T) {
	source := amplify.WithSeedSource(rand.NewChaCha8([32]byte{}))
	stated := regexp.MustCompile("# Output Length.*\n")
	for _, family := range amplify.Families() {
		for _, m := range []int{328, 329, 333, 335, 1001} {
			ours := text(must(vectors.Generate(t.Context(), family, 1001, m, 3, source)))
			theirs := stated.ReplaceAllString(ours, "")
			if result, err := check(t, theirs); err != nil || result.OutputBits != m {
				t.Errorf("%v to %d bits: %+v, %v", family, m, result, err)
			}
			request := must(vectors.Read(strings.NewReader(theirs))).Request()
			response, err := request.Eval(t.Context(), 0)
			if !errors.Is(err, vectors.ErrOutputLength) && text(must(response, err)) != ours {
				t.Errorf("%v to %d bits: the length is guessed wrongly", family, m)
			}
			if text(must(request.Eval(t.Context(), m))) != ours {
				t.Errorf("%v to %d bits: the response differs", family, m)
			}
		}
	}
}

func TestBadFiles(t *testing.T) {
	header, _, _ := strings.Cut(sample, "COUNT")
	for file, words := range map[string]string{
		"":                            "no cases",
		header:                        "no cases",
		strings.Repeat("\x00", 2<<20): "million",
		strings.Repeat("\n", 2<<20):   "million",
		strings.Replace(sample, "Modified", "Trevisan", 1):        "names a family",
		strings.Replace(sample, ": 21", ": 99999999999999999", 1): "not a number",
		strings.Replace(sample, ": 21", ": 64", 1):                "first INPUT",
		strings.Replace(sample, "1dd1d9", "1dd1dg", 1):            "line 8: INPUT must be",
		strings.Replace(sample, "1dd1d9", "ee8ec8", 1):            "padded with zeros on the left",
		strings.Replace(sample, "SEED = 0d7750\n", "", 1):         "COUNT = 1 lacks",
		strings.Replace(sample, "OUTPUT = 4b\n", "", 1):           "COUNT = 1 has no OUTPUT",
		sample + "# ToeplitzHashing\n":                            "second header",
	} {
		if _, err := check(t, file); !errors.Is(err, amplify.ErrInvalid) || !strings.Contains(err.Error(), words) {
			t.Errorf("got %v, want %q", err, words)
		}
	}
}
