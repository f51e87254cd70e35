package layers

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/privamp/privamp/"

// layers lists folders from the top of the program down. A package may import only from its own folder
// and from later ones. Each package belongs to the longest folder that holds it.
var layers = []string{
	"cmd", "examples", "tools",
	// test support
	"internal/compat", "internal/conformance", "internal/heapdump", "internal/layers", "internal/reference",
	"internal/scenarios", "internal/testcert",
	// libraries
	"vectors",
	"amplify/link", "amplify/party", "amplify/estimate", "amplify/internal/blockfile",
	"amplify/keyfile", "amplify/extractor", "amplify/reconcile",
	"amplify",
	"otp/etsi014", "otp/store", "otp",
	"internal/keystore",
	"field/universal", "field", "gf2",
	"internal",
	"internal/engine",
	"internal/system",
	"internal/diag",
}

func layerOf(path string) (layer int) {
	layer = -1
	for i, folder := range layers {
		holds := strings.HasPrefix(path+"/", module+folder+"/")
		if holds && (layer < 0 || len(folder) > len(layers[layer])) {
			layer = i
		}
	}
	return layer
}

// list returns a list of import paths for each package, such as its "Imports". Tests' imports do not count.
func list(t *testing.T, field string, patterns ...string) map[string][]string {
	if testing.Short() {
		t.Skip("needs the go command")
	}
	// The test cache does not see what the go command reads, so look at each file here too.
	filepath.WalkDir("../..", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Base(path) == ".git" {
			return fs.SkipDir
		}
		os.Stat(path)
		return err
	})
	args := append([]string{"list", "-f", `{{.ImportPath}} {{join .` + field + ` " "}}`}, patterns...)
	out, err := exec.Command("go", args...).Output()
	if err != nil {
		t.Fatal(err)
	}
	lists := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		words := strings.Fields(line)
		lists[words[0]] = words[1:]
	}
	return lists
}

func TestImportsPointDown(t *testing.T) {
	support := layers[slices.Index(layers, "internal/compat"):slices.Index(layers, "vectors")]
	for path, imports := range list(t, "Imports", module+"...") {
		if layerOf(path) < 0 {
			t.Errorf("%s is in no layer", path)
		}
		for _, imported := range imports {
			layer := layerOf(imported)
			if layer >= 0 && (layer < layerOf(path) || slices.Contains(support, layers[layer])) {
				t.Errorf("%s imports %s", path, imported)
			}
		}
	}
}

func TestOTPDependsOnNothingUnderAmplify(t *testing.T) {
	for path, dependencies := range list(t, "Deps", module+"otp/...") {
		for _, dependency := range dependencies {
			if strings.HasPrefix(dependency+"/", module+"amplify/") {
				t.Errorf("%s depends on %s", path, dependency)
			}
		}
	}
}

func TestTheCoreHasFewDependencies(t *testing.T) {
	allowed := []string{module, "golang.org/x/", "github.com/klauspost/cpuid/"}
	for path, dependencies := range list(t, "Deps", module+"gf2", module+"field", module+"amplify") {
		for _, dependency := range dependencies {
			host, _, _ := strings.Cut(dependency, "/")
			isStandard := !strings.Contains(host, ".")
			isAllowed := slices.ContainsFunc(allowed, func(p string) bool { return strings.HasPrefix(dependency, p) })
			if !isStandard && !isAllowed {
				t.Errorf("%s depends on %s", path, dependency)
			}
		}
	}
}
