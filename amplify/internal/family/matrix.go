package family

import (
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/work"
)

func matrixSeedBits(n, m int) (int, error) { return denseSeedBits(n, m, "matrix", "toeplitz") }
func affineSeedBits(n, m int) (int, error) { return denseSeedBits(n+1, m, "affine", "field") }

func denseSeedBits(columns, rows int, family, instead string) (int, error) {
	if columns > bitstring.MaxKeyBits/rows {
		const format = "the %s seed would have %.3g bits, and the limit is %d; " +
			"use %s, which has the same guarantee and a seed about as long as the key"
		seedBits := float64(columns) * float64(rows)
		return 0, diag.Invalid(format, family, seedBits, bitstring.MaxKeyBits, instead)
	}
	return columns * rows, nil
}

const (
	// stripBits is how many columns are taken at a time, so that the key's copies stay in the cache.
	stripBits = 1 << 19
	// taskBytes is about how much of the seed one task reads.
	taskBytes = 1 << 18
)

// dense multiplies by a matrix that is the seed itself. The seed is read once, without any
// shifting. For rows that start inside a byte, the key is shifted instead.
type dense struct {
	shape
	sink     bitstring.Sink
	strip    bitstring.Window
	words    []uint64  // the strip, and at the end the output
	shifted  [8][]byte // shifted[i] is i zero bits, the strip, and then zeros
	sums     []byte    // one for each row
	taskRows int
	buffers  [][]byte // for each thread, if the seed is in a file
	task     func(thread, i int) error
}

func newMatrix(s shape) (function, error) { return newDense(s, s.out) }
func newAffine(s shape) (function, error) { return newDense(s, s.plus(s.seed, s.seed.Len-s.out.Len)) }

func newDense(s shape, sink bitstring.Sink) (function, error) {
	n, m := s.key.Len, s.out.Len
	words := (bitstring.Words(min(n, stripBits)+7) + 7) &^ 7
	s.Threads = min(s.Threads, 1+s.seed.Len/(8*4*taskBytes))
	s.holdSeed()
	if err := s.allow(int64(9*8*words + m + s.Threads*taskBytes)); err != nil {
		return nil, err
	}
	d := &dense{
		shape:    s,
		sink:     sink,
		words:    memory.Words(words),
		sums:     make([]byte, m),
		taskRows: max(1, taskBytes/(8*words)),
	}
	for row := range min(m, 8) {
		d.shifted[row*(n%8)%8] = memory.Bytes(8 * words)
	}
	if s.Once {
		for range s.Threads {
			d.buffers = append(d.buffers, make([]byte, min(taskBytes, bitstring.Bytes(s.seed.Len))))
		}
	}
	d.task = d.addRows
	return d, nil
}

func (d *dense) keepsSeed() bool  { return false }
func (d *dense) reseed(*work.Job) {}

func (d *dense) hash(job *work.Job) {
	defer d.clear()
	n, m := d.key.Len, d.out.Len
	job.Start(d.Threads, float64(n))
	for column := 0; column < n && job.Err() == nil; column += stripBits {
		d.strip = bitstring.Window{Of: d.key, Start: column, Len: min(stripBits, n-column)}
		for skip, bytes := range d.shifted {
			if bytes != nil {
				job.Record(0, d.strip.Read(d.words, -skip))
				d.Tier.Pack(bytes, d.words)
			}
		}
		job.Each((m+d.taskRows-1)/d.taskRows, float64(d.strip.Len), d.task)
	}
	if job.Err() != nil {
		return
	}
	clear(d.words)
	for row, sum := range d.sums {
		d.words[row/64] |= uint64(sum) << (row % 64)
	}
	job.Record(0, bitstring.WriteAll(d.sink, d.words[:bitstring.Words(m)], 0))
}

// addRows adds the current strip's part to the sums of one task's rows.
func (d *dense) addRows(thread, task int) error {
	var (
		seed   = d.seed.Data
		offset int // of seed in the file
	)
	for row := task * d.taskRows; row < min(len(d.sums), (task+1)*d.taskRows); row++ {
		start := row*d.key.Len + d.strip.Start
		end := bitstring.Bytes(start + d.strip.Len)
		if end > offset+len(seed) {
			// Whole rows lie one after another, and are read together.
			offset = start / 8
			seed = d.buffers[thread]
			if d.key.Len <= stripBits {
				end = min(offset+len(seed), bitstring.Bytes(d.seed.Len))
			}
			seed = seed[:end-offset]
			if err := bitstring.ReadFull(d.seed.File, seed, int64(offset)); err != nil {
				return err
			}
		}
		key := d.shifted[start%8][:(bitstring.Bytes(start%8+d.strip.Len)+63)&^63]
		d.sums[row] ^= byte(d.Tier.Dot(seed[start/8-offset:], key))
	}
	return nil
}

func (d *dense) clear() {
	clear(d.words)
	clear(d.sums)
	for _, bytes := range d.shifted {
		clear(bytes)
	}
}
