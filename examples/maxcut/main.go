// Maxcut cuts at least half the edges of a graph, by trying every seed of a pairwise independent family.
//
//	go run ./examples/maxcut [-seed N] [GRAPH]
//
// GRAPH is in DIMACS form ("p edge N M", then lines "e U V"), or has only two vertex numbers on each line.
// A repeated edge counts each time. No cut holds a self-loop, so the promise is half of the other edges.
// The search takes time vertices × edges and is deterministic: -seed only picks the built-in graph.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"math/bits"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"

	"github.com/privamp/privamp/examples/internal/lines"
	"github.com/privamp/privamp/field/universal"
)

func main() {
	seed := flag.Uint64("seed", 1, "the seed of the random choices")
	flag.Parse()
	if flag.NArg() > 1 {
		fmt.Fprintln(os.Stderr, "usage: maxcut [-seed N] [FILE]")
		os.Exit(2)
	}
	if err := run(os.Stdout, flag.Arg(0), seeded(*seed)); err != nil {
		fmt.Fprintln(os.Stderr, "maxcut:", err)
		os.Exit(1)
	}
}

func seeded(seed uint64) *rand.ChaCha8 { return rand.NewChaCha8(sha256.Sum256(fmt.Append(nil, seed))) }

// A graph numbers only the vertices that edges touch, so a header's claims take no memory.
type graph struct {
	names []uint64
	index map[uint64]int
	edges [][2]int
	loops int
}

func (g *graph) add(u, v uint64) {
	if u == v {
		g.loops++
		return
	}
	var edge [2]int
	for i, name := range [2]uint64{u, v} {
		if _, ok := g.index[name]; !ok {
			g.index[name] = len(g.names)
			g.names = append(g.names, name)
		}
		edge[i] = g.index[name]
	}
	g.edges = append(g.edges, edge)
}

func twoNumbers(fields []string) (pair [2]uint64, err error) {
	if len(fields) != 2 {
		return pair, fmt.Errorf("want two numbers and no weight, not %.40q", strings.Join(fields, " "))
	}
	for i, field := range fields {
		pair[i], err = strconv.ParseUint(field, 10, 64)
		if err != nil {
			return pair, fmt.Errorf("%.30q is not a whole number from 0 to 2^64-1", field)
		}
	}
	return pair, nil
}

func (g *graph) read(path string) error {
	var header [2]uint64
	headerLine := 0
	err := lines.Read(path, func(number int, line string) (err error) {
		f := lines.Fields(line)
		switch {
		case len(f) == 0 || f[0] == "c" || f[0][0] == '%' && !strings.HasPrefix(f[0], "%%MatrixMarket"):
			return nil
		case f[0] == "p":
			comesFirst := headerLine == 0 && len(g.edges)+g.loops == 0
			wellFormed := len(f) == 4 && (f[1] == "edge" || f[1] == "col")
			if !comesFirst || !wellFormed {
				return errors.New(`want one header "p edge VERTICES EDGES", before the edges`)
			}
			headerLine = number
			header, err = twoNumbers(f[2:])
			return err
		case (f[0] == "e") != (headerLine > 0):
			return errors.New(`an edge is "e U V" after a "p edge" header, and "U V" without one`)
		case f[0] == "e":
			f = f[1:]
		}
		e, err := twoNumbers(f)
		if err != nil {
			return err
		}
		if headerLine > 0 && (min(e[0], e[1]) < 1 || max(e[0], e[1]) > header[0]) {
			return fmt.Errorf("the edge %d %d is outside the vertices 1 to %d", e[0], e[1], header[0])
		}
		g.add(e[0], e[1])
		return nil
	})
	count := uint64(len(g.edges) + g.loops)
	switch {
	case err != nil:
		return err
	case headerLine > 0 && count != header[1]:
		mismatch := fmt.Errorf("the header claims %d edges, but the file has %d", header[1], count)
		return lines.At(path, headerLine, mismatch)
	case headerLine == 0 && count == 0:
		return fmt.Errorf("%s has no edges", path)
	}
	return nil
}

type cut struct {
	side        []uint64
	size, seeds int
	mean        float64
}

// bestCut puts vertex x on the side given by the low bit of a·x + b in GF(2^r). Two vertices are apart
// under exactly half the seeds, so the mean cut is half the edges, and the best is no smaller.
// Changing b only swaps the sides, so it is enough to try every a.
func (g *graph) bestCut() (cut, error) {
	r := bits.Len(uint(max(2, len(g.names)) - 1))
	best := cut{side: make([]uint64, len(g.names)), seeds: 1 << r}
	side := make([]uint64, len(g.names))
	for a := range best.seeds {
		h, err := universal.NewBinary(r, 1, uint64(a), 0)
		if err != nil {
			return cut{}, err
		}
		for x := range side {
			side[x], _ = h.Hash(uint64(x)) // x is below 2^r
		}
		size := 0
		for _, e := range g.edges {
			size += int(side[e[0]] ^ side[e[1]])
		}
		best.mean += float64(size) / float64(best.seeds)
		if size > best.size {
			best.size = size
			copy(best.side, side)
		}
	}
	return best, nil
}

func run(w io.Writer, path string, source rand.Source) error {
	g := graph{index: map[uint64]int{}}
	if path == "" {
		random := rand.New(source)
		for range 200 {
			g.add(random.Uint64N(40), random.Uint64N(40))
		}
	} else if err := g.read(path); err != nil {
		return err
	}
	best, err := g.bestCut()
	if err != nil {
		return err
	}
	var chosen []uint64
	for x, side := range best.side {
		if side == 1 {
			chosen = append(chosen, g.names[x])
		}
	}
	fmt.Fprintf(w, "graph     %d edges on %d vertices, and %d self-loops that no cut can hold\n",
		len(g.edges), len(g.names), g.loops)
	fmt.Fprintf(w, "mean cut  %.1f over all %d seeds; promised: exactly %.1f\n",
		best.mean, best.seeds, float64(len(g.edges))/2)
	fmt.Fprintf(w, "best cut  %d; promised: at least %d\n", best.size, (len(g.edges)+1)/2)
	fmt.Fprintf(w, "one side  %v\n", chosen)
	return nil
}
