//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// 8 lanes each of 0, all ones and 0.
DATA  window<>+16(SB)/8, $-1
DATA  window<>+24(SB)/8, $-1
GLOBL window<>(SB), RODATA|NOPTR, $48

// ADD_MAGNITUDES adds those of the lanes of V7 that V21 counts to a vector of sums.
#define ADD_MAGNITUDES(sums) \
	VAND V21.B16, V7.B16, V7.B16 \
	VABS_H8(7, 7)                \
	VUADALP_H8(7, sums)

// STEP takes the next eight samples. V22 and V23 hold the last samples and their differences.
#define STEP \
	VLD1 (R1), [V0.B16]              \
	VTBL V16.B16, [V0.B16], V1.B16   \
	VTBL V17.B16, [V0.B16], V2.B16   \
	VMUL_H8(18, 1, 1)                \
	VUSHR $8, V2.H8, V2.H8           \
	VMUL_H8(18, 2, 2)                \
	VUSHR $8, V2.H8, V2.H8           \
	VORR V2.B16, V1.B16, V1.B16      \
	VAND V19.B16, V1.B16, V1.B16     \
	VSUB V20.H8, V1.H8, V7.H8        \
	VAND V21.B16, V7.B16, V2.B16     \
	VSADALP_H8(2, 27)                \
	ADD_MAGNITUDES(24)               \
	VEXT $14, V1.B16, V22.B16, V3.B16 \
	VSUB V3.H8, V1.H8, V3.H8         \
	VMOV V3.B16, V7.B16              \
	ADD_MAGNITUDES(25)               \
	VEXT $14, V3.B16, V23.B16, V7.B16 \
	VSUB V7.H8, V3.H8, V7.H8         \
	ADD_MAGNITUDES(26)               \
	VMOV V1.B16, V22.B16             \
	VMOV V3.B16, V23.B16

// V16 to V19 hold the tables, V20 the centre, V21 the lanes that count, and V24 to V27 the sums.
//
// func narrowResidualsNEON(data []byte, tables *[4][32]uint16, width, count int, centre uint64) (low, high int64)
TEXT ·narrowResidualsNEON(SB), NOSPLIT, $0-72
	MOVD  data_base+0(FP), R1
	MOVD  tables+24(FP), R2
	MOVD  width+32(FP), R3
	MOVD  count+40(FP), R4
	MOVD  centre+48(FP), R5
	MOVD  $window<>(SB), R6
	FMOVQ (R2), F16
	FMOVQ 64(R2), F17
	FMOVQ 128(R2), F18
	FMOVQ 192(R2), F19
	VDUP  R5, V20.H8
	FMOVQ 12(R6), F21

	VMOVI $0, V24.B16; VMOVI $0, V25.B16; VMOVI $0, V26.B16; VMOVI $0, V27.B16

next:
	CMP   $8, R4
	BLE   last
	STEP
	ADD   R3, R1
	SUB   $8, R4
	VMOVI $0xff, V21.B16
	B     next

last:
	SUB   R4<<1, R6
	FMOVQ 32(R6), F0
	VAND  V0.B16, V21.B16, V21.B16
	STEP

	VMOVI $0, V0.B16
	VSUB  V27.S4, V0.S4, V27.S4
	VADDP V25.S4, V24.S4, V24.S4
	VADDP V27.S4, V26.S4, V26.S4
	VADDP V26.S4, V24.S4, V24.S4
	VMOV  V24.D[0], R0
	VMOV  V24.D[1], R1
	MOVD  R0, low+56(FP)
	MOVD  R1, high+64(FP)
	RET
