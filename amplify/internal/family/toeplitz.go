package family

import (
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/engine/toeplitz"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

// A convolution is a family that is one Toeplitz product, of views of the seed and the key.
type convolution struct {
	product      *toeplitz.Product
	diagonals, x bitstring.Source
	y            bitstring.Sink
}

func (s shape) convolution(
	inBits, outBits int, diagonals, x bitstring.Source, y bitstring.Sink,
) (*convolution, error) {
	config := toeplitz.Config{Tier: s.Tier, Threads: s.Threads, MaxBytes: s.MaxMemory, Once: s.Once}
	if s.MaxMemory > 0 {
		config.MaxBytes = max(1, s.MaxMemory-s.heldBytes)
	}
	plan, ok := toeplitz.Choose(inBits, outBits, config)
	if !ok {
		return nil, s.NoMemory(plan.Bytes() + s.heldBytes)
	}
	return &convolution{product: toeplitz.New(plan), diagonals: diagonals, x: x, y: y}, nil
}

func (c *convolution) keepsSeed() bool      { return c.product.Keeps() }
func (c *convolution) reseed(job *work.Job) { c.product.Prepare(job, c.diagonals) }
func (c *convolution) hash(job *work.Job)   { c.product.Apply(job, c.y, c.x) }

// plus returns the sink that adds the bits of a string from start on to the output.
func (s shape) plus(addend bitstring.Source, start int) bitstring.Sink {
	return &bitstring.Adder{
		Tier:    s.Tier,
		Addend:  &bitstring.Window{Of: addend, Start: start, Len: s.out.Len},
		To:      s.out,
		Scratch: memory.Words(min(bitstring.Piece, bitstring.Words(s.out.Len))),
	}
}

func toeplitzSeedBits(n, m int) (int, error) { return n + m - 1, nil }

// toeplitzDiagonals starts at the top right corner of the matrix, which is bit m of the seed.
func (s shape) toeplitzDiagonals() bitstring.Source {
	return &bitstring.Cycle{Of: s.seed, Start: s.out.Len, Period: s.seed.Len}
}

// A toeplitzFunction multiplies the start of the key as it lies, and may add the rest of it.
// That is just what the product's shortcut does.
type toeplitzFunction struct {
	*convolution
	addsRest bool
}

func (f toeplitzFunction) shortcut() func(dst, key []byte) { return f.product.Shortcut(f.addsRest) }

func newToeplitz(s shape) (function, error) {
	c, err := s.convolution(s.key.Len, s.out.Len, s.toeplitzDiagonals(), s.key, s.out)
	return toeplitzFunction{convolution: c}, err
}

func modifiedToeplitzSeedBits(n, m int) (int, error) {
	if m == n {
		return 0, nil
	}
	return n - 1, nil
}

func newModifiedToeplitz(s shape) (function, error) {
	head := s.key.Len - s.out.Len
	var diagonals bitstring.Source = s.seed
	if head > 0 {
		diagonals = s.toeplitzDiagonals()
	}
	// If m = n the matrix has no columns. One column of zeros does the same.
	x := &bitstring.Window{Of: s.key, Len: head}
	c, err := s.convolution(max(1, head), s.out.Len, diagonals, x, s.plus(s.key, head))
	if head == 0 {
		return c, err // that column is no part of the key, so the shortcut does not apply
	}
	return toeplitzFunction{convolution: c, addsRest: true}, err
}
