//go:build hooks

package conformance

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/privamp/privamp/amplify"
)

func randomBytes(seed byte, n int) []byte {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

// contents returns every file of a folder.
func contents(dir string) map[string]string {
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = string(must(os.ReadFile(filepath.Join(dir, entry.Name()))))
	}
	return files
}

// A command whose engine gets one bit wrong leaves no file, and spends neither the key nor a pad.
func TestWrongPadCannotLeave(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the command")
	}
	for _, family := range convolutions {
		dir := t.TempDir()
		seedBits := must(family.SeedBits(40_000, 30_000))
		for i, name := range []string{"alice.bin", "bob.bin", "tags.pad", "raw.seed", "carol.bin"} {
			data := randomBytes(byte(i/2), 5000)
			if name == "raw.seed" {
				data = randomBytes(9, (seedBits+7)/8)
			}
			must(0, os.WriteFile(filepath.Join(dir, name), data, 0o600))
		}
		command := func(mode, line string) error {
			_, err := execute(dir, mode, alteredCommand(), strings.Fields(line)...)
			return err
		}
		must(0, command("", "pad init tags.pad --role first"))
		must(0, command("", fmt.Sprint("--key alice.bin --leak 200 --family ", family)))

		for _, line := range []string{
			fmt.Sprint("--key carol.bin --leak 200 --auth-pad tags.pad --family ", family),
			"--key bob.bin --leak 200 --seed alice.seed",
			fmt.Sprint("hash --key bob.bin --raw-seed raw.seed --out-bits 30000 -o out --family ", family),
		} {
			before := contents(dir)
			err := command("CONFORMANCE=fault", line)
			exit, ok := errors.AsType[*exec.ExitError](err)
			if !ok || exit.ExitCode() != 3 || !strings.Contains(err.Error(), "the self-check failed") {
				t.Errorf("%s: got %v", line, err)
			}
			after := contents(dir)
			if strings.Contains(line, "--seed ") && strings.Contains(after["bob.bin.used"], " output 0 ") {
				delete(after, "bob.bin.used") // the seed file is public, whatever becomes of the pad
			}
			if !maps.Equal(after, before) {
				t.Errorf("%s: the folder has changed", line)
			}
			if err := command("", line); err != nil {
				t.Errorf("%s, without the fault: %v", line, err)
			}
		}
	}
}

// A fickleKey reads differently once the output is complete, which is when the self-check reads it.
type fickleKey struct {
	key     []byte
	missing atomic.Int64 // bytes of output
}

func (k *fickleKey) Write(b []byte) (int, error) {
	k.missing.Add(-int64(len(b)))
	return len(b), nil
}

func (k *fickleKey) ReadAt(b []byte, offset int64) (int, error) {
	n, err := bytes.NewReader(k.key).ReadAt(b, offset)
	if offset == 0 && k.missing.Load() == 0 {
		b[0] ^= 0x80
	}
	return n, err
}

func TestLibraryChecksItself(t *testing.T) {
	key := randomBytes(1, 5000)
	for _, family := range convolutions {
		plan := must(amplify.NewPlan(8*len(key), amplify.Leak(200), amplify.UseFamily(family)))
		_, seed, err := plan.Extract(t.Context(), key)
		must(0, err)
		b := plan.Budget()
		noTag := amplify.WithAuthTag(func(io.Reader) ([]byte, error) {
			t.Error("a tag was spent on a wrong pad")
			return nil, nil
		})
		for name, call := range map[string]func(k *fickleKey) error{
			"HashTo": func(k *fickleKey) error {
				return family.HashTo(t.Context(), k, k, seed.Raw(), b.KeyBits, b.OutputBits)
			},
			"DeriveTo": func(k *fickleKey) error { return plan.DeriveTo(t.Context(), k, k, seed) },
			"ExtractTo": func(k *fickleKey) error {
				file := must(os.Create(filepath.Join(t.TempDir(), "seed")))
				defer file.Close()
				_, err := plan.ExtractTo(t.Context(), k, file, k, noTag)
				return err
			},
		} {
			k := &fickleKey{key: key}
			k.missing.Store(int64(b.OutputBits / 8))
			if err := call(k); !errors.Is(err, amplify.ErrSelfCheck) {
				t.Errorf("%s of %v: got %v", name, family, err)
			}
		}
	}
}
