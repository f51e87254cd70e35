// Command asm writes the amd64 assembly of internal/engine/kernel. Run `go generate` in this folder.
//
// Each file here generates the assembly for the file of the same name there, whose portable code
// states what the assembly must compute.
package main

import (
	"flag"
	"log"

	. "github.com/mmcloughlin/avo/build"
)

//go:generate -command gen go run . -pkg kernel
//go:generate gen -out ../internal/engine/kernel/butterfly_amd64.s -stubs ../internal/engine/kernel/butterfly_stubs_amd64.go butterfly
//go:generate gen -out ../internal/engine/kernel/column_amd64.s -stubs ../internal/engine/kernel/column_stubs_amd64.go column
//go:generate gen -out ../internal/engine/kernel/convert_amd64.s -stubs ../internal/engine/kernel/convert_stubs_amd64.go convert
//go:generate gen -out ../internal/engine/kernel/encode_amd64.s -stubs ../internal/engine/kernel/encode_stubs_amd64.go encode
//go:generate gen -out ../internal/engine/kernel/gf128_amd64.s -stubs ../internal/engine/kernel/gf128_stubs_amd64.go gf128
//go:generate gen -out ../internal/engine/kernel/matrix_amd64.s -stubs ../internal/engine/kernel/matrix_stubs_amd64.go matrix
//go:generate gen -out ../internal/engine/kernel/middle_amd64.s -stubs ../internal/engine/kernel/middle_stubs_amd64.go middle
//go:generate gen -out ../internal/engine/kernel/pack_amd64.s -stubs ../internal/engine/kernel/pack_stubs_amd64.go pack
//go:generate gen -out ../internal/engine/kernel/transpose_amd64.s -stubs ../internal/engine/kernel/transpose_stubs_amd64.go transpose
//go:generate gen -out ../internal/engine/kernel/weight_amd64.s -stubs ../internal/engine/kernel/weight_stubs_amd64.go weight
//go:generate gen -out ../internal/engine/kernel/xor_amd64.s -stubs ../internal/engine/kernel/xor_stubs_amd64.go xor

var generators = map[string]func(){
	"butterfly": butterflyKernels,
	"column":    columnKernels,
	"convert":   convertKernels,
	"encode":    encodeKernels,
	"gf128":     gf128Kernels,
	"matrix":    matrixKernels,
	"middle":    middleKernels,
	"pack":      packKernels,
	"transpose": transposeKernels,
	"weight":    weightKernels,
	"xor":       xorKernels,
}

func main() {
	flag.Parse()
	generate, ok := generators[flag.Arg(0)]
	if !ok {
		log.Fatalf("no generator is named %q; run go generate", flag.Arg(0))
	}
	ConstraintExpr("!purego")
	generate()
	Generate()
}
