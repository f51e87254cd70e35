//go:build hooks

package conformance

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/gf2"
	"github.com/privamp/privamp/internal/engine/toeplitz"
	"github.com/privamp/privamp/internal/reference"
)

// entries lists the ways to hash. One that cannot take a shape returns [errors.ErrUnsupported].
var entries = []struct {
	name string
	hash func(c trial) ([]byte, error)
}{
	{"Hash", trial.hash},
	{"HashTo", trial.hashTo},
	{"Extract", trial.extract},
	{"Derive", trial.derive},
	{"Stream", trial.stream},
	{"gf2", trial.gf2},
	{"amplify hash", trial.hashCommand},
	{"both parties' commands", trial.partyCommands},
	{"C", trial.c},
}

// limited calls f with the trial's options. To find the least memory, it first lets f fail.
func (c trial) limited(f func(opts ...amplify.Option) error) error {
	opts := []amplify.Option{amplify.WithKernel(c.kernel), amplify.WithThreads(c.threads)}
	if c.memory > 0 {
		err := f(append(opts, amplify.WithMaxMemory(1))...)
		least, ok := errors.AsType[*amplify.MemoryError](err)
		if !ok {
			return errors.Join(errors.New("one byte of memory was not refused"), err)
		}
		opts = append(opts, amplify.WithMaxMemory(int64(c.memory*float64(least.NeededBytes))))
	}
	return f(opts...)
}

// folder returns a new folder that holds the key and the seed.
func (c trial) folder() (dir string, remove func()) {
	dir = must(os.MkdirTemp("", "conformance"))
	err := errors.Join(
		os.WriteFile(filepath.Join(dir, "key"), c.key, 0o600),
		os.WriteFile(filepath.Join(dir, "seed"), c.seed, 0o600),
		os.WriteFile(filepath.Join(dir, "source"), c.seedSource(), 0o600),
	)
	return must(dir, err), func() { os.RemoveAll(dir) }
}

// seedSource returns the bytes from which an extraction draws the trial's seed, after two points.
func (c trial) seedSource() []byte {
	return slices.Concat([]byte("Two points for the confirmation."), c.seed)
}

// generous asks for m bits of a key that has not leaked, which needs m < n.
func (c trial) generous() []amplify.PlanOption {
	return []amplify.PlanOption{
		amplify.UseFamily(c.family),
		amplify.Epsilon(0.49),
		amplify.ConfirmBits(0),
		amplify.OutBits(c.m),
	}
}

func (c trial) makesPad() bool { return c.m < c.n && c.m%8 == 0 }

func (c trial) hash() ([]byte, error) {
	out := bytes.Repeat([]byte{0xff}, (c.m+7)/8)
	return out, c.limited(func(opts ...amplify.Option) error {
		h, err := amplify.NewHasher(c.family, c.n, c.m, c.seed, opts...)
		if err != nil {
			return err
		}
		return h.Hash(out, c.key)
	})
}

func (c trial) hashTo() ([]byte, error) {
	dir, remove := c.folder()
	defer remove()
	open := func(name string) *os.File {
		return must(os.OpenFile(filepath.Join(dir, name), os.O_RDWR|os.O_CREATE, 0o600))
	}
	key, seed, out := open("key"), open("seed"), open("out")
	err := c.limited(func(opts ...amplify.Option) error {
		return c.family.HashTo(c.t.Context(), out, key, seed, c.n, c.m, opts...)
	})
	return must(os.ReadFile(out.Name())), errors.Join(err, key.Close(), seed.Close(), out.Close())
}

func (c trial) extractWith(opts ...amplify.Option) ([]byte, *amplify.Seed, error) {
	plan := must(amplify.NewPlan(c.n, amplify.Leak(0), c.generous()...))
	return plan.Extract(c.t.Context(), c.key, append(opts, amplify.WithSeedSource(bytes.NewReader(c.seedSource())))...)
}

func (c trial) extract() (pad []byte, err error) {
	if !c.makesPad() {
		return nil, errors.ErrUnsupported
	}
	err = c.limited(func(opts ...amplify.Option) error {
		pad, _, err = c.extractWith(opts...)
		return err
	})
	return pad, err
}

func (c trial) derive() (pad []byte, err error) {
	if !c.makesPad() {
		return nil, errors.ErrUnsupported
	}
	observe := toeplitz.Observe
	toeplitz.Observe = nil // the first party's plan does not count for this entry
	_, seed, err := c.extractWith()
	toeplitz.Observe = observe
	if err != nil {
		return nil, err
	}
	plan := must(seed.Plan(amplify.Leak(0), c.generous()...))
	err = c.limited(func(opts ...amplify.Option) error {
		pad, err = plan.Derive(c.t.Context(), c.key, seed, opts...)
		return err
	})
	return pad, err
}

// stream hashes the key several times, so that the second block and its output may start inside a byte.
func (c trial) stream() ([]byte, error) {
	if c.m == c.n || c.m < 8 || c.n < 64 { // a stream drops a part of a byte, and refuses constant blocks
		return nil, errors.ErrUnsupported
	}
	plan := must(amplify.NewStreamPlan(c.n, amplify.Leak(0), c.generous()...))
	// Every other block has its first bit flipped, since a stream stops at a repeat. The last only fills up the last
	// byte.
	const blocks = 4
	input := reference.Pack(blocks*c.n+7, func(i int) byte {
		if i%(2*c.n) == c.n {
			return 1 ^ reference.Bit(c.key, 0)
		}
		return reference.Bit(c.key, i%c.n)
	})
	var out bytes.Buffer
	err := c.limited(func(opts ...amplify.Option) error {
		stream, err := plan.NewStream(c.t.Context(), &out, c.seed, opts...)
		if err != nil {
			return err
		}
		_, err = io.Copy(stream, bytes.NewReader(input))
		return errors.Join(err, stream.Close())
	})
	if err != nil {
		return nil, err
	}
	output := func(block int) []byte {
		return reference.Pack(c.m, func(i int) byte { return reference.Bit(out.Bytes(), block*c.m+i) })
	}
	if out.Len() != blocks*c.m/8 || !bytes.Equal(output(0), output(2)) {
		return nil, errors.New("the stream's output has the wrong length, or equal blocks gave different outputs")
	}
	return output(2), nil
}

// gf2 has neither options nor families, and takes the diagonals from the top right corner on.
func (c trial) gf2() ([]byte, error) {
	if c.family != amplify.Toeplitz {
		return nil, errors.ErrUnsupported
	}
	length := c.n + c.m - 1
	diagonals := reference.Pack(length, func(i int) byte { return reference.Bit(c.seed, (c.m+i)%length) })
	matrix := must(gf2.NewToeplitz(c.m, c.n, must(gf2.VectorFromBytes(diagonals, length))))
	y, err := matrix.MulVector(must(gf2.VectorFromBytes(c.key, c.n)))
	return y.Bytes(), err
}
