package cli

import (
	"os"
	"strings"
	"testing"
)

func TestNextWords(t *testing.T) {
	for line, want := range map[string]string{
		"":                                      "",
		"amplify":                               "",
		"amplify de":                            "demo debias decrypt",
		"amplify comp":                          "completion",
		"X=1 amplify --json pad ":               "status init relax",
		"amplify --threads 2 pad i":             "init",
		"amplify --key k de":                    "",
		"amplify --key pad --fing":              "--fingerprint",
		"amplify --key 'a b' \\\n --fing":       "--fingerprint",
		"amplify encrypt --fing":                "",
		"amplify encrypt --max":                 "--max-memory",
		"amplify --leak ":                       "",
		"amplify --nothing=":                    "",
		"amplify --kernel gen":                  "generic",
		"amplify hash --family=ci":              "circulant",
		"amplify --bit-order ":                  "msb lsb",
		"amplify completion ":                   "bash zsh fish",
		"amplify completion 2>>log z":           "zsh",
		"amplify --key ":                        ":file",
		"amplify --key=":                        ":file",
		"amplify --key a\\ --le":                ":file",
		"amplify --key \"a --le":                ":file",
		"amplify --key '' --bit-order l":        "lsb",
		"amplify encrypt -o ":                   ":file",
		"amplify encrypt --pad=p --armor ":      ":file",
		"amplify encrypt --pad p - t":           "",
		"amplify inspect -- -":                  ":file",
		"amplify stream <":                      ":file",
		"amplify pad init a=b.pad --role first": "first",
	} {
		t.Setenv("COMP_LINE", line)
		var out strings.Builder
		status := run([]string{"complete", "--no-files"}, os.Stdin, &out, &out)
		got := strings.Join(strings.Fields(out.String()), " ")
		if status != 0 || got != want {
			t.Errorf("%q: status %d and %q, want %q", line, status, got, want)
		}
	}
}
