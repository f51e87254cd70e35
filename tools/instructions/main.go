//go:build linux

// Instructions counts the arm64 instructions that a job takes for each key bit, and prints a Markdown
// table. It needs qemu-aarch64, and runs from the top of the repository:
//
//	go run ./tools/instructions                           a hash and a correction, in both tiers
//	go run ./tools/instructions -only hash -shares        with the share of each function
//	go run ./tools/instructions -source ../older          for another checkout
//	go run ./tools/instructions -tiers neon -- --leak 50% the whole command, with those arguments
//
// The generic tier has many short blocks, and takes minutes to count; a smaller -hash-log is quicker.
// A count is not a time: it knows nothing of caches, or of how many instructions a core runs at once.
package main

import (
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

var (
	tiers      = flag.String("tiers", "generic,neon", "the kernel tiers to count")
	only       = flag.String("only", "", "count only this job: hash or correct")
	shares     = flag.Bool("shares", false, "also print the share of each function")
	source     = flag.String("source", ".", "the checkout to build")
	hashLog    = flag.Int("hash-log", 24, "log2 of the key bits for the hash and the command")
	correctLog = flag.Int("correct-log", 17, "log2 of the key bits for the correction")
)

// A job is one row of the table.
type job struct {
	title  string
	keyLog int
	count  func(tier string) (profile, error)
}

func main() {
	log.SetFlags(0)
	flag.Parse()
	if err := run(); err != nil {
		log.Fatal("instructions: ", err)
	}
}

func run() error {
	folder, err := os.MkdirTemp("", "instructions")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	makeJobs := driverJobs
	if flag.NArg() > 0 {
		makeJobs = commandJobs
	}
	jobs, err := makeJobs(folder)
	if err != nil {
		return err
	}

	columns := strings.Split(*tiers, ",")
	fmt.Printf("| instructions for each key bit | key bits | `%s` |\n", strings.Join(columns, "` | `"))
	fmt.Printf("|---|---|%s\n", strings.Repeat("---:|", len(columns)))
	var details strings.Builder
	for _, j := range jobs {
		row := fmt.Sprintf("| %s | 2^%d |", j.title, j.keyLog)
		for _, tier := range columns {
			p, err := j.count(tier)
			if err != nil {
				return err
			}
			row += fmt.Sprintf(" %.2f |", perBit(p.total(), j.keyLog))
			fmt.Fprintf(&details, "\n%s, `%s`:\n\n", j.title, tier)
			printShares(&details, p, j.keyLog)
		}
		fmt.Println(row)
	}
	if *shares {
		fmt.Print(details.String())
	}
	return nil
}

func perBit(instructions int64, keyLog int) float64 {
	return float64(instructions) / float64(int64(1)<<keyLog)
}

// printShares lists the functions that have at least 0.5% of the instructions.
func printShares(w io.Writer, p profile, keyLog int) {
	fmt.Fprint(w, "| function | for each key bit | share |\n|---|---:|---:|\n")
	mostFirst := func(a, b string) int { return cmp.Compare(p[b], p[a]) }
	for _, function := range slices.SortedFunc(maps.Keys(p), mostFirst) {
		percent := 100 * float64(p[function]) / float64(p.total())
		if percent < 0.5 {
			break
		}
		name := strings.TrimSuffix(path.Base(function), ".abi0")
		fmt.Fprintf(w, "| `%s` | %.3f | %.1f%% |\n", name, perBit(p[function], keyLog), percent)
	}
}

// driverJobs builds the driver in folder, and returns its jobs.
func driverJobs(folder string) ([]job, error) {
	// An overlay puts this checkout's driver into the other one, without writing there.
	const file = "tools/instructions/driver/main.go"
	ours, err := filepath.Abs(file)
	if err != nil {
		return nil, err
	}
	replace, err := json.Marshal(map[string]any{"Replace": map[string]string{file: ours}})
	if err != nil {
		return nil, err
	}
	driver, overlay := filepath.Join(folder, "driver"), filepath.Join(folder, "overlay.json")
	if err := os.WriteFile(overlay, replace, 0o600); err != nil {
		return nil, err
	}

	var jobs []job
	add := func(name, title string, keyLog, warmUps int) {
		if *only != "" && *only != name {
			return
		}
		// The difference of two runs leaves out the set-up, and the repeats that warm the job up.
		count := func(tier string) (profile, error) {
			keyBits := strconv.Itoa(1 << keyLog)
			without, err := emulate(folder, tier, driver, name, keyBits, strconv.Itoa(warmUps))
			if err != nil {
				return nil, err
			}
			with, err := emulate(folder, tier, driver, name, keyBits, strconv.Itoa(warmUps+1))
			if err != nil {
				return nil, err
			}
			with.subtract(without)
			return with, nil
		}
		jobs = append(jobs, job{title, keyLog, count})
	}
	add("hash", "`Reseed` and `Hash`", *hashLog, 1)
	add("correct", "`Correct`, 2% of errors", *correctLog, 0)
	if len(jobs) == 0 {
		return nil, fmt.Errorf("there is no job %q; choose hash or correct", *only)
	}
	return jobs, build(driver, "-overlay", overlay, "./"+path.Dir(file))
}

// commandJobs builds the command in folder. Its one job is a whole run on a new key, start-up included.
func commandJobs(folder string) ([]job, error) {
	command := filepath.Join(folder, "amplify")
	count := func(tier string) (profile, error) {
		own, err := os.MkdirTemp(folder, tier) // for the key, its ledger, the seed and the pad
		if err != nil {
			return nil, err
		}
		key := make([]byte, 1<<*hashLog/8)
		rand.Read(key)
		if err := os.WriteFile(filepath.Join(own, "key.bin"), key, 0o600); err != nil {
			return nil, err
		}
		return emulate(own, tier, append([]string{command, "--key", "key.bin"}, flag.Args()...)...)
	}
	title := "`amplify " + strings.Join(flag.Args(), " ") + "`"
	return []job{{title, *hashLog, count}}, build(command, "./cmd/amplify")
}

func build(program string, args ...string) error {
	cmd := exec.Command("go", append([]string{"build", "-o", program}, args...)...)
	cmd.Dir = *source
	cmd.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
	if out, err := cmd.CombinedOutput(); err != nil {
		return fmt.Errorf("go build: %w\n%s", err, out)
	}
	return nil
}

// emulate runs a program in folder, and counts its instructions. The log has gigabytes, and so goes
// through a pipe.
func emulate(folder, tier string, args ...string) (profile, error) {
	r, w, err := quietPipe()
	if err != nil {
		return nil, err
	}
	// This core has PMULL, and neither SHA3 nor SVE.
	options := []string{"-cpu", "neoverse-n1", "-d", "in_asm,exec,nochain", "-D", "/dev/fd/3"}
	cmd := exec.Command("qemu-aarch64", append(options, args...)...)
	var messages strings.Builder
	cmd.Dir, cmd.Stderr, cmd.ExtraFiles = folder, &messages, []*os.File{w}
	// The collector and preemption go by the clock, and would make the count vary.
	cmd.Env = append(os.Environ(), "AMPLIFY_KERNEL="+tier, "GOMAXPROCS=1", "GOGC=off", "GODEBUG=asyncpreemptoff=1")
	err = cmd.Start()
	w.Close()
	if err != nil {
		r.Close()
		return nil, err
	}
	p, readErr := readLog(patientReader{r})
	if readErr != nil {
		cmd.Process.Kill()
	}
	r.Close()
	if err := errors.Join(readErr, cmd.Wait()); err != nil {
		return nil, fmt.Errorf("%s: %w\n%s", filepath.Base(args[0]), err, &messages)
	}
	return p, nil
}

// quietPipe returns a large pipe. Unlike os.Pipe, it stays out of Go's poller, which would wake up
// for every write.
func quietPipe() (r, w *os.File, err error) {
	var ends [2]int
	if err := syscall.Pipe2(ends[:], syscall.O_CLOEXEC); err != nil {
		return nil, nil, err
	}
	// If this is refused, the pipe stays small, and the count only takes longer.
	syscall.Syscall(syscall.SYS_FCNTL, uintptr(ends[0]), syscall.F_SETPIPE_SZ, bufferBytes)
	return os.NewFile(uintptr(ends[0]), "log"), os.NewFile(uintptr(ends[1]), "log"), nil
}

// A patientReader lets a pipe fill before each read. QEMU writes one line at a time, and waking the
// reader for each would take longer than the emulation.
type patientReader struct{ pipe io.Reader }

func (r patientReader) Read(p []byte) (int, error) {
	time.Sleep(time.Millisecond)
	return r.pipe.Read(p)
}
