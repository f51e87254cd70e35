// Command compare times this library beside its peers, and prints the tables of docs/reference/performance.md.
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

	"github.com/privamp/privamp/amplify"
)

var (
	library    = flag.String("bitpolymul2", "", "`path` of a shared library that exports bitpolymul_2_64")
	plotFile   = flag.String("plot", "", "also draw throughput against n in this SVG `file`")
	matrixOnly = flag.Bool("matrix", false, "time the matrix product, rank and solving beside M4RI instead")
	only       = flag.String("only", "", "print only this `table`: peers, cores, shapes, blocks or curves")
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
	for _, table := range []struct {
		name  string
		print func()
	}{
		{"peers", func() { againstPeers(bitpolymul) }},
		{"cores", twoCores},
		{"shapes", otherShapes},
		{"blocks", smallBlocks},
		{"curves", func() { curves(bitpolymul) }},
	} {
		if *only == "" || *only == table.name {
			table.print()
		}
	}
}

// againstPeers times each tier beside a peer, for m = n/2, on one core.
func againstPeers(bitpolymul peer) {
	fmt.Println("| tier | n | Gbit/s | peer | peer's Gbit/s | ratio |")
	fmt.Println("|---|---|---|---|---|---|")
	for _, kernel := range amplify.Kernels() {
		name, peer, logs := "bitpolymul2", bitpolymul, []int{16, 20, 24, 27}
		if kernel == "generic" {
			name, peer, logs = "gf2x", gf2x, []int{24}
		}
		for _, log := range logs {
			j := newJob(1<<log, 1<<log/2)
			ours, _ := j.ours(kernel, 1)
			r := rates(ours, j.theirs(peer))
			j.close()
			fmt.Printf("| `%s` | 2^%d | %.3g | %s | %.3g | %.1f× |\n", kernel, log, r[0], name, r[1], r[0]/r[1])
		}
	}
}

// twoCores times two threads beside one, in the default tier.
func twoCores() {
	fmt.Println()
	fmt.Println("| n | Gbit/s on one core | on two | ratio |")
	fmt.Println("|---|---|---|---|")
	for _, log := range []int{20, 22, 24, 27} {
		j := newJob(1<<log, 1<<log/2)
		one, _ := j.ours("", 1)
		two, _ := j.ours("", 2)
		r := rates(one, two)
		fmt.Printf("| 2^%d | %.3g | %.3g | %.2f× |\n", log, r[0], r[1], r[1]/r[0])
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
		{name: "2^24 | n − 392", n: 1 << 24, m: 1<<24 - 392, baseLog: 24},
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
