package kernel

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A kernel that asks too much of its tier runs well on a newer processor, so this test reads the assembly. The
// generator lists each kernel's extensions, but overlooks that vector registers 16 to 31 exist only with AVX-512.
func TestKernelsUseOnlyWhatTheirTierHas(t *testing.T) {
	avx2 := []string{"MMX+", "AVX", "AVX2", "PCLMULQDQ"}
	vpclmul := slices.Concat(avx2, []string{"VPCLMULQDQ"})
	avx512 := slices.Concat(vpclmul, []string{"AVX512F", "AVX512BW", "AVX512DQ", "AVX512VL", "AVX512VBMI", "GFNI"})
	has := map[string][]string{"AVX2": avx2, "VPCLMUL": vpclmul, "AVX512": avx512}
	header := regexp.MustCompile(`// Requires: (.*)\nTEXT ·(\w+?(AVX2|VPCLMUL|AVX512))\(`)
	upperRegister := regexp.MustCompile(`\b[XYZ](1[6-9]|[23]\d)\b`)

	paths, err := filepath.Glob("*_amd64.s")
	if err != nil || len(paths) == 0 {
		t.Fatalf("found no assembly: %v", err)
	}
	for _, path := range paths {
		source, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, text := range strings.Split(string(source), "\n// func ")[1:] {
			match := header.FindStringSubmatch(text)
			if match == nil {
				t.Fatalf("%s: %.40s names no tier, or no extensions", path, text)
			}
			needs, name, tier := strings.Split(match[1], ", "), match[2], match[3]
			for _, extension := range needs {
				if !slices.Contains(has[tier], extension) {
					t.Errorf("%s needs %s", name, extension)
				}
			}
			if register := upperRegister.FindString(text); register != "" && tier != "AVX512" {
				t.Errorf("%s uses %s, which needs AVX-512: keep fewer vectors alive at once", name, register)
			}
		}
	}
}
