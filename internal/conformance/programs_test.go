//go:build hooks

package conformance

import (
	"bytes"
	"encoding/hex"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/privamp/privamp/internal/engine/toeplitz"
)

var withC = flag.Bool("with-c", false, "test the C library, which needs gcc, in place of the other entries")

// built is the folder of the programs.
var built string

func TestMain(m *testing.M) {
	built = must(os.MkdirTemp("", "conformance"))
	defer os.RemoveAll(built)
	m.Run()
}

// The programs come in two builds: as shipped, and with the hooks and this file in the engine. It shrinks
// the blocks, or plants a fault in the last word of each row of blocks, as the environment says.
const addition = `package toeplitz

import "os"

var plantedFault uint64

func init() {
	if os.Getenv("CONFORMANCE") == "shrink" {
		ShrinkBlocks()
	}
	if os.Getenv("CONFORMANCE") == "fault" {
		plantedFault = 1
	}
}
`

var enginePackage = reflect.TypeFor[toeplitz.Way]().PkgPath()

// overlay returns the flag of go build for the second build.
var overlay = sync.OnceValue(func() string {
	engine := strings.TrimSpace(string(tool("go", "list", "-f", "{{.Dir}}", enginePackage)))
	const line = "rowBits := min(p.blockOut, p.outBits-offset)\n"
	source := string(must(os.ReadFile(filepath.Join(engine, "toeplitz.go"))))
	if !strings.Contains(source, line) {
		panic("the place for the planted fault has gone")
	}
	source = strings.Replace(source, line, line+"words[(rowBits-1)/64] ^= plantedFault\n", 1)
	save := func(name, text string) string {
		path := filepath.Join(built, name)
		return must(path, os.WriteFile(path, []byte(text), 0o600))
	}
	replace := map[string]string{
		filepath.Join(engine, "toeplitz.go"): save("toeplitz.txt", source),
		filepath.Join(engine, "addition.go"): save("addition.txt", addition),
	}
	return "-overlay=" + save("overlay.json", string(must(json.Marshal(map[string]any{"Replace": replace}))))
})

func tool(name string, args ...string) []byte {
	cmd := exec.Command(name, args...)
	cmd.Stderr = os.Stderr
	return must(cmd.Output())
}

func buildCommand(name string, flags ...string) string {
	path := filepath.Join(built, name+".exe")
	tool("go", slices.Concat([]string{"build", "-o", path}, flags, []string{"../../cmd/amplify"})...)
	return path
}

var (
	shippedCommand = sync.OnceValue(func() string { return buildCommand("shipped") })
	alteredCommand = sync.OnceValue(func() string { return buildCommand("altered", "-tags=hooks", overlay()) })

	cProgram = sync.OnceValue(func() string {
		const source = "../../cmd/libamplify"
		path := filepath.Join(built, "hash")
		library := filepath.Join(built, "libamplify.so")
		tool("go", "build", "-tags=hooks", overlay(), "-buildmode=c-shared", "-o", library, source)
		tool("gcc", "-I"+source, source+"/example/hash.c", "-L"+built, "-lamplify", "-Wl,-rpath,"+built, "-o", path)
		return path
	})
)

// execute runs a program in a folder, and includes its standard error in any error.
func execute(dir, mode, program string, args ...string) ([]byte, error) {
	var stderr bytes.Buffer
	cmd := exec.Command(program, args...)
	cmd.Dir = dir
	cmd.Stderr = &stderr
	cmd.Env = append(os.Environ(), strings.Fields(mode)...)
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%w: %s", err, &stderr)
	}
	return out, nil
}

func (c trial) environment() string {
	if c.shrunk {
		return "CONFORMANCE=shrink AMPLIFY_KERNEL=" + c.kernel
	}
	return "AMPLIFY_KERNEL=" + c.kernel
}

var neededMemory = regexp.MustCompile(`this needs (\w+)`)

// command runs the command with the trial's limits, and returns the file "out". Under a limit on
// memory, it first asks for the least.
func (c trial) command(dir, format string, a ...any) ([]byte, error) {
	program := shippedCommand
	if c.shrunk {
		program = alteredCommand
	}
	line := fmt.Sprintf(format, a...)
	line += fmt.Sprintf(" --key-format raw --key-bits %d --out-bits %d", c.n, c.m)
	line += fmt.Sprintf(" --family %v --threads %d", c.family, c.threads)
	args := strings.Fields(line)
	if c.memory > 0 {
		_, err := execute(dir, c.environment(), program(), append(args, "--max-memory", "1")...)
		least := neededMemory.FindStringSubmatch(fmt.Sprint(err))
		if least == nil {
			return nil, errors.Join(errors.New("one byte of memory was not refused"), err)
		}
		args = append(args, "--max-memory", least[1])
	}
	if _, err := execute(dir, c.environment(), program(), args...); err != nil {
		return nil, err
	}
	return os.ReadFile(filepath.Join(dir, "out"))
}

func (c trial) hashCommand() ([]byte, error) {
	if testing.Short() || len(c.seed) < 64 { // a seed of a few bytes may look like text
		return nil, errors.ErrUnsupported
	}
	dir, remove := c.folder()
	defer remove()
	return c.command(dir, "hash --key key --raw-seed seed --out out")
}

func (c trial) partyCommands() ([]byte, error) {
	if testing.Short() || !c.makesPad() {
		return nil, errors.ErrUnsupported
	}
	alice, removeAlice := c.folder()
	defer removeAlice()
	bob, removeBob := c.folder()
	defer removeBob()
	const common = "--key key --out out --leak 0 --epsilon 0.49 --confirm-bits 0 "
	first, err := c.command(alice, common+"--seed-source source")
	if err != nil {
		return nil, err
	}
	second, err := c.command(bob, common+"--seed %s", filepath.Join(alice, "key.seed"))
	if err == nil && !bytes.Equal(first, second) {
		err = errors.New("the two pads differ")
	}
	return second, err
}

func (c trial) c() ([]byte, error) {
	dir, remove := c.folder()
	defer remove()
	args := []string{c.family.String(), fmt.Sprint(c.n), fmt.Sprint(c.m), "key", "seed"}
	out, err := execute(dir, c.environment(), cProgram(), args...)
	if err != nil {
		return nil, err
	}
	return hex.DecodeString(strings.TrimSpace(string(out)))
}
