//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "neon_arm64.h"

// This follows updateChecksGeneric, which explains it. A row's 32 checks are four vectors, and each keeps:
//
//	V12 to V15   sign
//	V16 to V19   parity, and in the verdict all
//	V20 to V23   most
//	V24 to V31   the sums of the even and of the odd lanes, and in the verdict the first of them is reach
//
// V10 holds oneAsFloat, and V11 the knee.

// Byte i is i mod 64, so that from twice a turn on, it picks the bytes of a turned column.
DATA turns<>+0(SB)/8, $0x0706050403020100
DATA turns<>+8(SB)/8, $0x0f0e0d0c0b0a0908
DATA turns<>+16(SB)/8, $0x1716151413121110
DATA turns<>+24(SB)/8, $0x1f1e1d1c1b1a1918
DATA turns<>+32(SB)/8, $0x2726252423222120
DATA turns<>+40(SB)/8, $0x2f2e2d2c2b2a2928
DATA turns<>+48(SB)/8, $0x3736353433323130
DATA turns<>+56(SB)/8, $0x3f3e3d3c3b3a3938
DATA turns<>+64(SB)/8, $0x0706050403020100
DATA turns<>+72(SB)/8, $0x0f0e0d0c0b0a0908
DATA turns<>+80(SB)/8, $0x1716151413121110
DATA turns<>+88(SB)/8, $0x1f1e1d1c1b1a1918
DATA turns<>+96(SB)/8, $0x2726252423222120
DATA turns<>+104(SB)/8, $0x2f2e2d2c2b2a2928
DATA turns<>+112(SB)/8, $0x3736353433323130
DATA turns<>+120(SB)/8, $0x3f3e3d3c3b3a3938
GLOBL turns<>(SB), RODATA|NOPTR, $128

// Halfword i is the shift that takes bit i to the top.
DATA toTop<>+0(SB)/8, $0x000c000d000e000f
DATA toTop<>+8(SB)/8, $0x00080009000a000b
DATA toTop<>+16(SB)/8, $0x0004000500060007
DATA toTop<>+24(SB)/8, $0x0000000100020003
GLOBL toTop<>(SB), RODATA|NOPTR, $32

// SPLAT fills a vector with a constant, in elements of an arrangement.
#define SPLAT(value, vector) \
	MOVD $(value), R10 \
	VDUP R10, vector

// START begins one vector's checks from the syndrome's bits in V2 or V3, and their shifts in V0 or V1.
#define START(bits, shifts, sign, parity, most, even, odd) \
	VUSHL_H8(shifts, bits, 6) \
	VMOV V6.B16, sign.B16     \
	VMOV V6.B16, parity.B16   \
	VMOV V4.B16, most.B16     \
	VMOV V5.B16, even.B16     \
	VMOV V5.B16, odd.B16

// HEAR takes one vector of the column in V0 to V3, turned by the table at R12. Its input replaces its message at R11.
#define HEAR(part, sign, parity, most, even, odd) \
	FMOVQ (16*part)(R12), F4                               \
	VTBL  V4.B16, [V0.B16, V1.B16, V2.B16, V3.B16], V4.B16 \
	FMOVQ (16*part)(R11), F5                               \
	VSQSUB_H8(5, 4, 5)                                     \
	FMOVQ F5, (16*part)(R11)                               \
	VEOR  V4.B16, parity.B16, parity.B16                   \
	VEOR  V5.B16, sign.B16, sign.B16                       \
	VABS_H8(5, 5)                                          \
	VUQSUB_H8(5, 10, 5)                                    \
	VUMIN V5.H8, most.H8, V6.H8                            \
	VUMAX V5.H8, most.H8, most.H8                          \
	VUQSUB_H8(11, 6, 7)                                    \
	VADD  V7.H8, V6.H8, V6.H8                              \
	VSHL  $16, V6.S4, V7.S4                                \
	VFADD_S4(7, even, even)                                \
	VFADD_S4(6, odd, odd)

// COUNT adds a vector's unmet checks to their counts at R5.
#define COUNT(part, parity) \
	FMOVQ (16*part)(R5), F4     \
	VUSRA $15, parity.H8, V4.H8 \
	FMOVQ F4, (16*part)(R5)

// ODDS replaces a sum by the odds of the others, and the odds u of the least certain bit by those of all. V2 holds 15
// and V3 holds 6. The numerator of tanh goes to V5, and its denominator to V6.
#define ODDS(sum, u) \
	VFMUL_S4(sum, sum, 4) \
	VFADD_S4(2, 4, 5)     \
	VFMUL_S4(sum, 5, 5)   \
	VFMUL_S4(3, 4, 6)     \
	VFADD_S4(2, 6, 6)     \
	VFDIV_S4(6, 5, sum)   \
	VFMUL_S4(u, 6, 4)     \
	VFADD_S4(5, 4, 4)     \
	VFMUL_S4(u, 5, 5)     \
	VFADD_S4(6, 5, 5)     \
	VFDIV_S4(5, 4, u)

// CONCLUDE sets all, and leaves reach in the place of the even sum. TRN2 takes the upper halves of the floats.
#define CONCLUDE(all, most, even, odd) \
	VSHL $16, most.S4, V0.S4    \
	VMOV most.B16, V1.B16       \
	ODDS(even, 0)               \
	ODDS(odd, 1)                \
	VTRN2_H8(1, 0, 4)           \
	VUQSUB_H8(4, 10, 4)         \
	VMOV V4.B16, all.B16        \
	VTRN2_H8(odd, even, 4)      \
	VUQSUB_H8(4, 10, 4)         \
	VSUB most.H8, V10.H8, V5.H8 \
	VSQADD_H8(5, 4, even)

// TELL replaces an input at R11 by its message, and leaves the new belief in the vector of that part's number.
#define TELL(part, sign, all, reach) \
	FMOVQ (16*part)(R11), F4       \
	VABS_H8(4, 5)                  \
	VUQSUB_H8(5, reach, 5)         \
	VUMAX all.H8, V5.H8, V5.H8     \
	VEOR  sign.B16, V4.B16, V6.B16 \
	VCMLT_ZERO_H8(6, 6)            \
	VEOR  V6.B16, V5.B16, V5.B16   \
	VSUB  V6.H8, V5.H8, V5.H8      \
	FMOVQ F5, (16*part)(R11)       \
	VSQADD_H8(5, 4, part)

// LOCATE turns the two indices of an edge into the addresses of its column and of its messages.
#define LOCATE(column, messages) \
	AND $-const_Lanes, column     \
	ADD column<<1, R0, column     \
	ADD messages<<1, R1, messages

// PREFETCH asks for what one index of an edge far ahead points to, in its array.
#define PREFETCH(offset, edge, array) \
	MOVWU (8*const_edgeSlack+offset)(edge), R10 \
	ADD   R10<<1, array, R10                    \
	PRFM  (R10), PLDL1KEEP

// func updateChecksNEON(beliefs, messages []int16, edges [][2]uint32, degrees, syndrome []uint32, unmet *[32]uint16)
TEXT ·updateChecksNEON(SB), NOSPLIT, $0-128
	MOVD beliefs_base+0(FP), R0
	MOVD messages_base+24(FP), R1
	MOVD edges_base+48(FP), R2
	MOVD degrees_base+72(FP), R3
	MOVD syndrome_base+96(FP), R4
	MOVD unmet+120(FP), R5
	MOVD degrees_len+80(FP), R6
	MOVD $turns<>(SB), R14
	MOVD $toTop<>(SB), R15
	SPLAT(const_oneAsFloat, V10.H8)
	SPLAT(const_knee, V11.H8)
	CBZ  R6, done

row:
	MOVWU.P 4(R3), R7
	VLD1    (R15), [V0.H8, V1.H8]
	VLD2R.P 4(R4), [V2.H8, V3.H8]
	SPLAT(const_leastDoubt, V4.H8)
	SPLAT(0x35800000, V5.S4) // leastSum
	START(2, 0, V12, V16, V20, V24, V25)
	START(2, 1, V13, V17, V21, V26, V27)
	START(3, 0, V14, V18, V22, V28, V29)
	START(3, 1, V15, V19, V23, V30, V31)
	MOVD    R2, R8
	MOVD    R7, R9
	CBZ     R9, conclude

hear:
	PREFETCH(0, R8, R0)
	LDPW.P 8(R8), (R10, R11)
	AND    $(const_Lanes-1), R10, R12
	ADD    R12<<1, R14, R12
	LOCATE(R10, R11)
	VLD1   (R10), [V0.B16, V1.B16, V2.B16, V3.B16]
	HEAR(0, V12, V16, V20, 24, 25)
	HEAR(1, V13, V17, V21, 26, 27)
	HEAR(2, V14, V18, V22, 28, 29)
	HEAR(3, V15, V19, V23, 30, 31)
	SUB    $1, R9
	CBNZ   R9, hear

conclude:
	COUNT(0, V16); COUNT(1, V17); COUNT(2, V18); COUNT(3, V19)
	SPLAT(0x41700000, V2.S4) // 15
	SPLAT(0x40c00000, V3.S4) // 6
	CONCLUDE(V16, V20, 24, 25)
	CONCLUDE(V17, V21, 26, 27)
	CONCLUDE(V18, V22, 28, 29)
	CONCLUDE(V19, V23, 30, 31)
	CBZ R7, next

tell:
	PREFETCH(4, R2, R1)
	LDPW.P 8(R2), (R10, R11)
	LOCATE(R10, R11)
	TELL(0, V12, V16, 24)
	TELL(1, V13, V17, 26)
	TELL(2, V14, V18, 28)
	TELL(3, V15, V19, 30)
	VST1   [V0.B16, V1.B16, V2.B16, V3.B16], (R10)
	SUB    $1, R7
	CBNZ   R7, tell

next:
	SUB  $1, R6
	CBNZ R6, row

done:
	RET
