package main

import (
	"encoding/binary"
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// function generates one kernel, which keeps none of its pointers.
func function(name, signature string, body func()) {
	TEXT(name, 0, signature)
	Pragma("noescape")
	labels = 0
	body()
	VZEROUPPER()
	RET()
}

func arg(name string) Register    { return Load(Param(name), GP64()) }
func base(name string) Register   { return Load(Param(name).Base(), GP64()) }
func length(name string) Register { return Load(Param(name).Len(), GP64()) }

// inBytes turns a count of words into a count of bytes, in place.
func inBytes(words Register) Register {
	SHLQ(U8(3), words)
	return words
}

// clone returns a new register that holds a register's value or a constant.
func clone(value Op) Register {
	r := GP64()
	MOVQ(value, r)
	return r
}

// sum returns a new register that holds a + b.
func sum(a, b Register) Register {
	r := GP64()
	LEAQ(Mem{Base: a, Index: b, Scale: 1}, r)
	return r
}

func at(p Register, offset int) Mem { return Mem{Base: p, Disp: offset} }

func indexed(p, i Register) Mem { return Mem{Base: p, Index: i, Scale: 1} }

func advance(bytes int, pointers ...Register) {
	for _, p := range pointers {
		ADDQ(I32(bytes), p)
	}
}

// strided returns a function that addresses p + i·stride for i ≤ 8.
func strided(stride Register) func(p Register, i int) Mem {
	odd := map[int]Register{1: stride}
	for _, i := range []int{3, 5, 7} {
		odd[i] = GP64()
		IMUL3Q(U8(i), stride, odd[i])
	}
	return func(p Register, i int) Mem {
		if i == 0 {
			return at(p, 0)
		}
		scale := i & -i
		return Mem{Base: p, Index: odd[i/scale], Scale: uint8(scale)}
	}
}

var labels int

func newLabel(kind string) string {
	labels++
	return fmt.Sprint(kind, labels)
}

// countDown runs body once for every whole step in n, and leaves the remainder in n.
func countDown(n Register, step int, body func()) {
	loop, done := newLabel("loop"), newLabel("done")
	SUBQ(I32(step), n)
	JL(LabelRef(done))
	Label(loop)
	body()
	SUBQ(I32(step), n)
	JGE(LabelRef(loop))
	Label(done)
	ADDQ(I32(step), n)
}

// repeat runs body a number of times, given in a register, which it keeps, or as a constant.
func repeat(times Op, body func()) { countDown(clone(times), 1, body) }

// sweep runs body for i = 0, step, 2·step, … below end, which must be positive.
func sweep(end Op, step int, body func(i Register)) {
	i, loop := clone(U32(0)), newLabel("sweep")
	Label(loop)
	body(i)
	advance(step, i)
	CMPQ(i, end)
	JL(LabelRef(loop))
}

// unless skips body if the conditional jump is taken.
func unless(jump func(Op), body func()) {
	skip := newLabel("skip")
	jump(LabelRef(skip))
	body()
	Label(skip)
}

var constants = map[string]Mem{}

// constant declares, once, size read-only bytes of which byte i is value(i).
func constant(name string, size int, value func(i int) int) Mem {
	if m, ok := constants[name]; ok {
		return m
	}
	data := make([]byte, size)
	for i := range data {
		data[i] = byte(value(i))
	}
	constants[name] = GLOBL(name, RODATA|NOPTR)
	for i := 0; i < size; i += 8 {
		DATA(i, U64(binary.LittleEndian.Uint64(data[i:])))
	}
	return constants[name]
}
