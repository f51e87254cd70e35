//go:build linux

// Command command times the amplify command on long keys, and prints a table of docs/reference/performance.md:
//
//	go run ./tools/command [-against PROGRAM]
//
// It works in a temporary folder, so set TMPDIR to choose the disk. Keys come from the page cache, and the outputs
// are synced. Another build, if given, takes turns with this one.
package main

import (
	"crypto/rand"
	"flag"
	"fmt"
	"log"
	mathrand "math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"time"
)

var (
	against = flag.String("against", "", "the `path` of another build to compare with")
	only    = flag.String("only", "", "time only the rows whose names have this `text`")
	rounds  = flag.Int("rounds", 9, "turns that each build takes")
)

// A row is one party's run. A first party with the key "alice" has made its seed file, if it is the second.
type row struct {
	name      string
	keyBytes  int64
	leak      string
	errorRate float64
	isSecond  bool
}

var rows = []row{
	{name: "First | 128 MiB, `--leak 200`", keyBytes: 128 << 20, leak: "200"},
	{name: "Second | 128 MiB, `--leak 200`", keyBytes: 128 << 20, leak: "200", isSecond: true},
	{name: "First | 128 MiB, `--leak 50%`", keyBytes: 128 << 20, leak: "50%"},
	{name: "Second | 128 MiB, `--leak 50%`", keyBytes: 128 << 20, leak: "50%", isSecond: true},
	{name: "Second | 4 MiB with 2% of errors", keyBytes: 4 << 20, leak: "200", errorRate: 0.02, isSecond: true},
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	folder := must(os.MkdirTemp("", "amplify"))
	defer os.RemoveAll(folder)
	programs := []string{filepath.Join(folder, "amplify")}
	run(exec.Command("go", "build", "-o", programs[0], "./cmd/amplify"))
	header, rule := "| party | key | seconds | peak MiB |", "|---|---|---|---|"
	if *against != "" {
		programs = append(programs, must(filepath.Abs(*against)))
		header, rule = header+" other's seconds | other's peak MiB | ratio |", rule+"---|---|---|"
	}
	check(os.Chdir(folder))
	fmt.Println(header + "\n" + rule)
	for _, r := range rows {
		if strings.Contains(r.name, *only) {
			r.print(programs)
		}
	}
}

func (r row) print(programs []string) {
	args := r.prepare(programs[0])
	seconds, mebibytes := make([][]float64, len(programs)), make([][]float64, len(programs))
	for range max(1, *rounds) {
		for i, program := range programs {
			remove("out*", "*.used")
			start := time.Now()
			usage := run(exec.Command(program, args...))
			seconds[i] = append(seconds[i], time.Since(start).Seconds())
			mebibytes[i] = append(mebibytes[i], float64(usage.Maxrss)/1024)
		}
	}
	fmt.Printf("| %s |", r.name)
	for i := range programs {
		fmt.Printf(" %.2f | %.1f |", median(seconds[i]), median(mebibytes[i]))
	}
	if len(programs) > 1 {
		fmt.Printf(" %.2f× |", median(seconds[1])/median(seconds[0]))
	}
	fmt.Println()
}

// prepare makes the row's inputs, and returns its arguments.
func (r row) prepare(program string) []string {
	remove("alice*", "bob*")
	writeKeys(r.keyBytes, r.errorRate)
	first := []string{"--key", "alice", "--leak", r.leak}
	if r.errorRate > 0 {
		first = append(first, "--errors", fmt.Sprint(r.errorRate))
	}
	if !r.isSecond {
		return append(first, "-o", "out.pad", "--seed-out", "out.seed")
	}
	run(exec.Command(program, first...))
	return []string{"--key", "bob", "--leak", r.leak, "--seed", "alice.seed", "-o", "out.pad"}
}

// writeKeys goes piece by piece, since a child's peak memory includes that of this process.
func writeKeys(size int64, errorRate float64) {
	alice, bob := must(os.Create("alice")), must(os.Create("bob"))
	piece := make([]byte, 1<<16)
	for range size / int64(len(piece)) {
		must(rand.Read(piece))
		must(alice.Write(piece))
		for i := 0; errorRate > 0 && i < 8*len(piece); i++ {
			if mathrand.Float64() < errorRate {
				piece[i/8] ^= 1 << (i % 8)
			}
		}
		must(bob.Write(piece))
	}
	for _, file := range []*os.File{alice, bob} {
		check(file.Sync())
		check(file.Close())
	}
}

func run(command *exec.Cmd) *syscall.Rusage {
	if out, err := command.CombinedOutput(); err != nil {
		log.Panicf("%v: %v\n%s", command, err, out)
	}
	return command.ProcessState.SysUsage().(*syscall.Rusage)
}

func remove(patterns ...string) {
	for _, pattern := range patterns {
		for _, path := range must(filepath.Glob(pattern)) {
			check(os.Remove(path))
		}
	}
}

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }

func check(err error) {
	if err != nil {
		log.Panic(err)
	}
}

func must[T any](value T, err error) T {
	check(err)
	return value
}
