//go:build linux

package main

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"strconv"
)

// bufferBytes is how much of the log is read at a time.
const bufferBytes = 1 << 20

// A profile holds the number of instructions that each function ran.
type profile map[string]int64

func (p profile) total() (sum int64) {
	for _, n := range p {
		sum += n
	}
	return sum
}

func (p profile) subtract(q profile) {
	for function, n := range q {
		p[function] -= n
	}
}

// A block is a run of instructions that QEMU translates, and executes, as a whole.
type block struct {
	function string
	length   int64
	runs     int64
}

// readLog counts the instructions in a log from qemu -d in_asm,exec,nochain. That lists a block when
// it is translated, and then has one line for each time that it runs:
//
//	IN: main.f
//	0x0008b3f0:  f94003e0  ldr      x0, [sp]
//	0x0008b3f4:  14000002  b        #0x8b400
//
//	Trace 0: 0x7ff200000200 [0000000001009331/000000000008b3f0/00000001/00000200] main.f
//
// The second field in the brackets is the address of the block. A block may be translated again,
// with another length.
func readLog(log io.Reader) (profile, error) {
	var blocks []*block
	latest := map[uint64]*block{} // by address
	lines := bufio.NewScanner(log)
	lines.Buffer(make([]byte, bufferBytes), bufferBytes)
	for lines.Scan() {
		line := lines.Bytes()
		switch {
		case bytes.HasPrefix(line, []byte("Trace ")):
			_, fields, _ := bytes.Cut(line, []byte("/"))
			address, err := hexBefore(fields, '/')
			if err != nil || latest[address] == nil {
				return nil, fmt.Errorf("QEMU ran a block that it did not list: %s", line)
			}
			latest[address].runs++
		case bytes.HasPrefix(line, []byte("IN:")):
			blocks = append(blocks, &block{function: string(bytes.TrimSpace(line[len("IN:"):]))})
		case bytes.HasPrefix(line, []byte("OBJD-")):
			return nil, fmt.Errorf("this QEMU has no disassembler; use one that was built with Capstone")
		case bytes.HasPrefix(line, []byte("0x")):
			address, err := hexBefore(line[len("0x"):], ':')
			if err != nil || len(blocks) == 0 {
				return nil, fmt.Errorf("not an instruction of a block: %s", line)
			}
			b := blocks[len(blocks)-1]
			if b.length == 0 {
				latest[address] = b
			}
			b.length++
		}
	}
	p := profile{}
	for _, b := range blocks {
		p[b.function] += b.length * b.runs
	}
	return p, lines.Err()
}

// hexBefore returns the hexadecimal number that text has before the byte end.
func hexBefore(text []byte, end byte) (uint64, error) {
	digits, _, _ := bytes.Cut(text, []byte{end})
	return strconv.ParseUint(string(digits), 16, 64)
}
