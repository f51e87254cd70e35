// Package toeplitz multiplies Toeplitz matrices over GF(2) by vectors, at any size.
//
// For n bits x and the n + m - 1 diagonals t, the m bits of the product are
//
//	y[i] = Σ t[i - j + n - 1]·x[j].
//
// The matrix is cut into a grid of Toeplitz blocks, often a single one. The blocks are multiplied
// directly or with the additive FFT, whichever the plan expects to be faster in the memory allowed.
// Time and addresses depend on the lengths alone.
package toeplitz

import (
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

// A method multiplies one block. It first brings the block's diagonals into a prepared form.
// The results for a row of blocks are added up in sum, whose form is the method's own too.
type method interface {
	Prepare(job *work.Job, prepared []uint64, t bitstring.Source)
	Accumulate(job *work.Job, sum, prepared []uint64, x bitstring.Source)
	// Finish adds the last block to sum, which may be nil, and returns the bits of the total.
	Finish(job *work.Job, sum, prepared []uint64, x bitstring.Source) []uint64
	// Clear zeroes all that depends on x.
	Clear()
}

// A Product multiplies by matrices of one shape, and owns the memory for that.
type Product struct {
	Plan
	method    method
	diagonals bitstring.Source
	prepared  []uint64 // for every block if the plan keeps them, or else for one
	sum       []uint64
	window    bitstring.Window
}

// New allocates what a plan needs.
func New(plan Plan) *Product {
	observe(plan)
	p := &Product{Plan: plan, prepared: memory.Words(int(plan.preparedBlocks()) * plan.preparedWords)}
	if plan.direct() {
		p.method = newDirect(plan.tier, plan.blockIn, plan.blockOut)
	} else {
		spectral := newSpectral(plan)
		p.method = spectral
		if plan.threads > 1 {
			memory.Prefault(spectral.Buffer(), p.prepared)
		}
	}
	if plan.columns > 1 {
		p.sum = memory.Words(plan.preparedWords)
	}
	return p
}

// Prepare sets the matrix. Unless [Plan.Keeps], each Apply reads the diagonals again.
func (p *Product) Prepare(job *work.Job, diagonals bitstring.Source) {
	p.diagonals = diagonals
	if !p.keep {
		return
	}
	job.Start(p.threads, float64(p.rows*p.columns))
	for row := range p.rows {
		for column := range p.columns {
			p.prepare(job, row, column)
		}
	}
}

func (p *Product) block(row, column int) []uint64 {
	if !p.keep {
		return p.prepared
	}
	return p.prepared[(row*p.columns+column)*p.preparedWords:][:p.preparedWords]
}

func (p *Product) prepare(job *work.Job, row, column int) {
	p.window = bitstring.Window{
		Of:    p.diagonals,
		Start: row*p.blockOut + p.inBits - (column+1)*p.blockIn,
		Len:   p.blockIn + p.blockOut - 1,
	}
	p.method.Prepare(job, p.block(row, column), &p.window)
}

// Apply writes the product with x to y. Past its length, x must be zero.
func (p *Product) Apply(job *work.Job, y bitstring.Sink, x bitstring.Source) {
	perBlock := 2.0
	if p.keep {
		perBlock = 1
	}
	job.Start(p.threads, float64(p.rows)*(perBlock*float64(p.columns)+1))
	defer p.method.Clear()
	for row := range p.rows {
		words := p.row(job, row, x)
		if job.Err() != nil {
			return
		}
		// A method pads its result, and the padding must not spill into the next row.
		offset := row * p.blockOut
		rowBits := min(p.blockOut, p.outBits-offset)
		job.Record(0, bitstring.WriteAll(y, words[:bitstring.Words(rowBits)], offset))
	}
}

func (p *Product) row(job *work.Job, row int, x bitstring.Source) []uint64 {
	defer clear(p.sum)
	for column := 0; job.Err() == nil; column++ {
		if !p.keep {
			p.prepare(job, row, column)
		}
		p.window = bitstring.Window{Of: x, Start: column * p.blockIn, Len: p.blockIn}
		if column == p.columns-1 {
			return p.method.Finish(job, p.sum, p.block(row, column), &p.window)
		}
		p.method.Accumulate(job, p.sum, p.block(row, column), &p.window)
	}
	return nil
}

// Clear zeroes the prepared matrix, for callers whose matrix is secret too.
func (p *Product) Clear() { clear(p.prepared) }
