// Command compare times this library beside its peers, and prints the tables of docs/performance.md.
//
// It needs cgo, Debian's libgf2x-dev, libfftw3-dev and libm4ri-dev, and bitpolymul2 built as a
// shared library:
//
//	go run . -bitpolymul2 ./libbitpolymul2.so
package main

import (
	"flag"
	"fmt"
	"log"
	"slices"

	"github.com/privamp/privamp/amplify"
)

var (
	library    = flag.String("bitpolymul2", "", "`path` of a shared library that exports bitpolymul_2_64")
	plotFile   = flag.String("plot", "", "also draw throughput against n in this SVG `file`")
	matrixOnly = flag.Bool("matrix", false, "time the matrix product beside M4RI instead")
	rounds     = flag.Int("rounds", 9, "turns that each side takes")
)

func main() {
	log.SetFlags(0)
	if flag.Parse(); *matrixOnly && *rounds > 0 {
		matrices()
		return
	}
	if *library == "" || *rounds < 1 {
		log.Fatal("give the path of bitpolymul2 with -bitpolymul2, and at least one round")
	}
	bitpolymul, err := loadBitpolymul(*library)
	check(err)
	targets(bitpolymul)
	curves(bitpolymul)
}

func verdict(met bool) string {
	if met {
		return "met"
	}
	return "**missed**"
}

func targets(bitpolymul peer) {
	fmt.Print("| tier | cores | n | Gbit/s | peer | its Gbit/s | ratio | target | |\n|---|---|---|---|---|---|---|---|---|\n")
	for _, row := range []struct {
		kernel       string
		threads, log int
		name         string
		peer         peer
		target       float64
	}{
		{"avx512", 1, 20, "bitpolymul2", bitpolymul, 5},
		{"avx512", 1, 24, "bitpolymul2", bitpolymul, 5},
		{"avx512", 1, 27, "bitpolymul2", bitpolymul, 5},
		{"avx512", 2, 27, "bitpolymul2", bitpolymul, 8},
		{"avx2", 1, 24, "bitpolymul2", bitpolymul, 1.5},
		{"generic", 1, 24, "gf2x", gf2x, 3},
	} {
		if !slices.Contains(amplify.Kernels(), row.kernel) {
			continue
		}
		j := newJob(1<<row.log, 1<<row.log/2)
		ours, _ := j.ours(row.kernel, row.threads)
		r := rates(ours, j.theirs(row.peer))
		j.close()
		fmt.Printf("| `%s` | %d | 2^%d | %.3g | %s | %.3g | %.1f× | %v× | %s |\n",
			row.kernel, row.threads, row.log, r[0], row.name, r[1], r[0]/r[1], row.target, verdict(r[0] >= row.target*r[1]))
	}

	fmt.Print("\n| n | m | Gbit/s | time per key bit | against | target | |\n|---|---|---|---|---|---|---|\n")
	for _, row := range []struct {
		name    string
		n, m    int
		against int
		target  float64
	}{
		{"2^24+1 | n/2", 1<<24 + 1, 1 << 23, 24, 1.3},
		{"10^7 | n/2", 1e7, 5e6, 24, 1.3},
		{"2^24 | n/10", 1 << 24, 1 << 24 / 10, 24, 1.3},
		{"2^24 | 9n/10", 1 << 24, 9 << 24 / 10, 24, 1.3},
		{"2^30 | n/2", 1 << 30, 1 << 29, 27, 1.4},
	} {
		this, _ := newJob(row.n, row.m).ours("", 1)
		base, _ := newJob(1<<row.against, 1<<row.against/2).ours("", 1)
		r := rates(this, base)
		fmt.Printf("| %s | %.3g | %.2f× | n = 2^%d | %v× | %s |\n", row.name, r[0], r[1]/r[0], row.against, row.target, verdict(r[1] <= row.target*r[0]))
	}

	h, err := amplify.NewHasher(amplify.Toeplitz, 1024, 512, random(1535))
	check(err)
	key, out := random(1024), make([]byte, 64)
	r := rates(side{func() { check(h.Hash(out, key)) }, 1024})
	fmt.Printf("\n`toeplitz`, 1024 to 512 bits, prepared seed: %.3g Gbit/s; the target of 20 is %s.\n", r[0], verdict(r[0] >= 20))
}
