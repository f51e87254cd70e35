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
	matrixOnly = flag.Bool("matrix", false, "time the matrix product, rank and solving beside M4RI instead")
	rounds     = flag.Int("rounds", 9, "turns that each side takes")
)

func main() {
	log.SetFlags(0)
	flag.Parse()
	if *matrixOnly && *rounds > 0 {
		matrices()
		return
	}
	if *library == "" || *rounds < 1 {
		log.Fatal("give the path of bitpolymul2 with -bitpolymul2, and at least one round")
	}
	bitpolymul, err := loadBitpolymul(*library)
	check(err)
	againstPeers(bitpolymul)
	otherShapes()
	smallBlocks()
	curves(bitpolymul)
}

// againstPeers times each tier beside a peer, for m = n/2.
func againstPeers(bitpolymul peer) {
	fmt.Println("| tier | cores | n | Gbit/s | peer | peer's Gbit/s | ratio |")
	fmt.Println("|---|---|---|---|---|---|---|")
	for _, row := range []struct {
		kernel       string
		threads, log int
		name         string
		peer         peer
	}{
		{kernel: "avx512", threads: 1, log: 20, name: "bitpolymul2", peer: bitpolymul},
		{kernel: "avx512", threads: 1, log: 24, name: "bitpolymul2", peer: bitpolymul},
		{kernel: "avx512", threads: 1, log: 27, name: "bitpolymul2", peer: bitpolymul},
		{kernel: "avx512", threads: 2, log: 27, name: "bitpolymul2", peer: bitpolymul},
		{kernel: "avx2", threads: 1, log: 24, name: "bitpolymul2", peer: bitpolymul},
		{kernel: "generic", threads: 1, log: 24, name: "gf2x", peer: gf2x},
	} {
		if !slices.Contains(amplify.Kernels(), row.kernel) {
			continue
		}
		j := newJob(1<<row.log, 1<<row.log/2)
		ours, _ := j.ours(row.kernel, row.threads)
		r := rates(ours, j.theirs(row.peer))
		j.close()
		fmt.Printf("| `%s` | %d | 2^%d | %.3g | %s | %.3g | %.1f× |\n",
			row.kernel, row.threads, row.log, r[0], row.name, r[1], r[0]/r[1])
	}
}

// otherShapes times other lengths beside n = 2^baseLog with m = n/2, on one core.
func otherShapes() {
	fmt.Println()
	fmt.Println("| n | m | Gbit/s | time per key bit | relative to |")
	fmt.Println("|---|---|---|---|---|")
	for _, row := range []struct {
		name    string
		n, m    int
		baseLog int
	}{
		{name: "2^24+1 | n/2", n: 1<<24 + 1, m: 1 << 23, baseLog: 24},
		{name: "10^7 | n/2", n: 1e7, m: 5e6, baseLog: 24},
		{name: "2^24 | n/10", n: 1 << 24, m: 1 << 24 / 10, baseLog: 24},
		{name: "2^24 | 9n/10", n: 1 << 24, m: 9 << 24 / 10, baseLog: 24},
		{name: "2^30 | n/2", n: 1 << 30, m: 1 << 29, baseLog: 27},
	} {
		this, _ := newJob(row.n, row.m).ours("", 1)
		base, _ := newJob(1<<row.baseLog, 1<<row.baseLog/2).ours("", 1)
		r := rates(this, base)
		fmt.Printf("| %s | %.3g | %.2f× | n = 2^%d |\n", row.name, r[0], r[1]/r[0], row.baseLog)
	}
}

// smallBlocks times short keys under one seed, as a random-number generator hashes them.
func smallBlocks() {
	h, err := amplify.NewHasher(amplify.Toeplitz, 1024, 512, random(1535))
	check(err)
	key, out := random(1024), make([]byte, 64)
	r := rates(side{func() { check(h.Hash(out, key)) }, 1024})
	fmt.Printf("\n`toeplitz`, 1024 to 512 bits, prepared seed: %.3g Gbit/s.\n", r[0])
}
