// EXCHANGE swaps the odd elements of a with the even elements of b, which transposes each square of
// 2×2. An element has 4, 2 or 1 bits, and mask has the even ones. It overwrites V8 and V9.
#define EXCHANGE(bits, mask, a, b) \
	VUSHR $bits, a.D2, V8.D2      \
	VSHL  $bits, b.D2, V9.D2      \
	VBIT  mask.B16, V8.B16, b.B16 \
	VBIF  mask.B16, V9.B16, a.B16

// The rest are instructions that Go's assembler lacks. Each macro takes the numbers of its vector
// registers, in Go's order: the destination is last.

// THREE_VECTORS encodes an instruction that sets Vd from Vn and Vm.
#define THREE_VECTORS(opcode, m, n, d) WORD $((opcode) | (m)<<16 | (n)<<5 | (d))

// USHL shifts each element of Vn left by the signed low byte of the same element of Vm. A negative
// count shifts right, and a count of the element's width or more, either way, gives zero.
#define VUSHL_B16(m, n, d) THREE_VECTORS(0x6e204400, m, n, d)
#define VUSHL_D2(m, n, d) THREE_VECTORS(0x6ee04400, m, n, d)

// CMHS sets all the bits of each element in which Vn ≥ Vm, unsigned. An element has 2^log bytes.
#define VCMHS(log, m, n, d) THREE_VECTORS(0x6e203c00 | (log)<<22, m, n, d)

// These work on eight halfwords. SQADD and SQSUB saturate as signed numbers, and UQSUB at zero. Subtraction and
// division take Vn as their first operand.
#define VUSHL_H8(m, n, d) THREE_VECTORS(0x6e604400, m, n, d)
#define VSQADD_H8(m, n, d) THREE_VECTORS(0x4e600c00, m, n, d)
#define VSQSUB_H8(m, n, d) THREE_VECTORS(0x4e602c00, m, n, d)
#define VUQSUB_H8(m, n, d) THREE_VECTORS(0x6e602c00, m, n, d)
#define VTRN2_H8(m, n, d) THREE_VECTORS(0x4e406800, m, n, d)
#define VMUL_H8(m, n, d) THREE_VECTORS(0x4e609c00, m, n, d)
#define VABS_H8(n, d) THREE_VECTORS(0x4e60b800, 0, n, d)
#define VCMLT_ZERO_H8(n, d) THREE_VECTORS(0x4e60a800, 0, n, d)

// These add each pair of halfwords of Vn, unsigned or signed, to a word of Vd.
#define VUADALP_H8(n, d) THREE_VECTORS(0x6e606800, 0, n, d)
#define VSADALP_H8(n, d) THREE_VECTORS(0x4e606800, 0, n, d)

// These work on four floats.
#define VFADD_S4(m, n, d) THREE_VECTORS(0x4e20d400, m, n, d)
#define VFMUL_S4(m, n, d) THREE_VECTORS(0x6e20dc00, m, n, d)
#define VFDIV_S4(m, n, d) THREE_VECTORS(0x6e20fc00, m, n, d)
