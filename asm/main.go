// Command asm writes the amd64 assembly of internal/engine/kernel. Run `go generate` in this folder.
//
// Each file here generates the assembly for the file of the same name there, whose portable code
// states what the assembly must compute.
package main

import (
	"flag"
	"log"
	"maps"
	"os"
	"os/exec"
	"slices"

	. "github.com/mmcloughlin/avo/build"
)

//go:generate go run .

var generators = map[string]func(){
	"belief":    beliefKernels,
	"butterfly": butterflyKernels,
	"column":    columnKernels,
	"convert":   convertKernels,
	"encode":    encodeKernels,
	"gf128":     gf128Kernels,
	"guess":     guessKernels,
	"matrix":    matrixKernels,
	"middle":    middleKernels,
	"pack":      packKernels,
	"planes":    planeKernels,
	"residual":  residualKernels,
	"shift":     shiftKernels,
	"transpose": transposeKernels,
	"weight":    weightKernels,
	"xor":       xorKernels,
}

func main() {
	flag.Parse()
	if flag.NArg() == 0 {
		generateAll()
		return
	}
	generate, ok := generators[flag.Arg(0)]
	if !ok {
		log.Fatalf("no generator is named %q; run go generate", flag.Arg(0))
	}
	ConstraintExpr("!purego")
	generate()
	Generate()
}

// generateAll runs this program again for each generator, because avo's build package keeps one
// file's state in globals and takes the output paths from flags.
func generateAll() {
	self, err := os.Executable()
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range slices.Sorted(maps.Keys(generators)) {
		prefix := "../internal/engine/kernel/" + name
		assembly, stubs := prefix+"_amd64.s", prefix+"_stubs_amd64.go"
		cmd := exec.Command(self, "-pkg", "kernel", "-out", assembly, "-stubs", stubs, name)
		cmd.Stderr = os.Stderr
		if err := cmd.Run(); err != nil {
			log.Fatalf("generating %s: %v", name, err)
		}
	}
}
