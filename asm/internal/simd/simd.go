// Package simd lets one generator describe a kernel for both AVX2 and AVX-512.
package simd

import (
	"encoding/binary"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A Width is the size of a tier's vectors in bytes.
type Width int

// The two tiers.
const (
	AVX2   Width = 32
	AVX512 Width = 64
)

// Widths lists the tiers.
var Widths = []Width{AVX2, AVX512}

// String returns the suffix of the tier's function names.
func (w Width) String() string {
	if w == AVX512 {
		return "AVX512"
	}
	return "AVX2"
}

// Begin starts a generated file.
func Begin() { build.ConstraintExpr("!purego") }

// Func starts a function that keeps none of its pointers.
func Func(name, signature string) {
	build.TEXT(name, 0, signature)
	build.Pragma("noescape")
}

// Return ends a function.
func Return() {
	build.VZEROUPPER()
	build.RET()
}

// Arg loads an integer or pointer argument into a new register.
func Arg(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// At is the address base + offset.
func At(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

// Constant declares read-only bytes, a multiple of 8 in number.
func Constant(name string, data []byte) operand.Mem {
	m := build.GLOBL(name, build.RODATA|build.NOPTR)
	for i := 0; i < len(data); i += 8 {
		build.DATA(i, operand.U64(binary.LittleEndian.Uint64(data[i:])))
	}
	return m
}

// Vec returns a new vector register.
func (w Width) Vec() reg.VecVirtual {
	if w == AVX512 {
		return build.ZMM()
	}
	return build.YMM()
}

// Zero returns a new register of zeros.
func (w Width) Zero() reg.VecVirtual {
	v := w.Vec()
	w.Xor(v, v, v)
	return v
}

// Move copies a vector; memory need not be aligned.
func (w Width) Move(src, dst operand.Op) {
	if w == AVX512 {
		build.VMOVDQU64(src, dst)
	} else {
		build.VMOVDQU(src, dst)
	}
}

// Load returns a new register that holds src.
func (w Width) Load(src operand.Op) reg.VecVirtual {
	v := w.Vec()
	w.Move(src, v)
	return v
}

// Xor sets dst = a ^ b. Only a may be memory.
func (w Width) Xor(a, b, dst operand.Op) {
	if w == AVX512 {
		build.VPXORQ(a, b, dst)
	} else {
		build.VPXOR(a, b, dst)
	}
}

// Xor2 sets dst ^= a ^ b. Only a may be memory.
func (w Width) Xor2(a, b, dst operand.Op) {
	if w == AVX512 {
		build.VPTERNLOGQ(operand.U8(0x96), a, b, dst)
	} else {
		build.VPXOR(a, dst, dst)
		build.VPXOR(b, dst, dst)
	}
}
