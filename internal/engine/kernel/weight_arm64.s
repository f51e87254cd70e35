//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// A byte of counts grows by at most 4 for each 64 bytes, so it has room for a piece of this many.
#define PIECE_BYTES (63*64)

// COUNT adds the weight of each byte's upper four bits to upper, and that of its lower four to lower.
#define COUNT(v, upper, lower) \
	VUSHR $4, v.B16, V4.B16            \
	VAND  V29.B16, v.B16, V5.B16       \
	VCNT  V4.B16, V4.B16               \
	VCNT  V5.B16, V5.B16               \
	VADD  V4.B16, upper.B16, upper.B16 \
	VADD  V5.B16, lower.B16, lower.B16

// FLUSH adds the bytes of counts to the weight of a position.
#define FLUSH(position, counts) \
	VUADDLV counts.B16, V4       \
	FMOVD   (8*position)(R0), F5 \
	VADD    V4, V5               \
	FMOVD   F5, (8*position)(R0)

// V16 to V23 hold the counts for positions 0 to 7.
//
// func laneWeightsNEON(weights *[8]uint64, bytes []byte)
TEXT ·laneWeightsNEON(SB), NOSPLIT, $0-32
	MOVD  weights+0(FP), R0
	MOVD  bytes_base+8(FP), R1
	MOVD  bytes_len+16(FP), R2
	CBZ   R2, done
	VMOVI $0x0f, V29.B16
	VMOVI $0x33, V30.B16
	VMOVI $0x55, V31.B16

piece:
	MOVD $PIECE_BYTES, R3
	CMP  R3, R2
	CSEL LO, R2, R3, R3
	SUB  R3, R2

	VMOVI $0, V16.B16; VMOVI $0, V17.B16; VMOVI $0, V18.B16; VMOVI $0, V19.B16
	VMOVI $0, V20.B16; VMOVI $0, V21.B16; VMOVI $0, V22.B16; VMOVI $0, V23.B16

next:
	// Transposing each square of 4×4 bits leaves in Vi only bits i and i + 4 of the bytes, which are
	// positions 7 - i and 3 - i.
	VLD1.P 64(R1), [V0.B16, V1.B16, V2.B16, V3.B16]
	EXCHANGE(2, V30, V0, V2)
	EXCHANGE(2, V30, V1, V3)
	EXCHANGE(1, V31, V0, V1)
	EXCHANGE(1, V31, V2, V3)
	COUNT(V0, V19, V23)
	COUNT(V1, V18, V22)
	COUNT(V2, V17, V21)
	COUNT(V3, V16, V20)
	SUB    $64, R3
	CBNZ   R3, next

	FLUSH(0, V16); FLUSH(1, V17); FLUSH(2, V18); FLUSH(3, V19)
	FLUSH(4, V20); FLUSH(5, V21); FLUSH(6, V22); FLUSH(7, V23)
	CBNZ R2, piece

done:
	RET
