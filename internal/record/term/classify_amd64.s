//go:build !purego

#include "textflag.h"

// SPLAT fills reg with sixteen copies of a byte.
#define SPLAT(byte, reg) \
	MOVL   $(byte*0x01010101), AX \
	MOVQ   AX, reg                \
	PSHUFL $0, reg, reg

// BETWEEN sets the bytes of dst where X0 lies in a range. Adding bias moves the range to the top of the signed bytes.
#define BETWEEN(bias, below, dst) \
	MOVO    X0, dst    \
	PADDB   bias, dst  \
	PCMPGTB below, dst

// STORE writes a bit for each byte of reg to a mask of the block.
#define STORE(reg, offset) \
	PMOVMSKB reg, AX        \
	MOVW     AX, offset(DI)

// func classify(blocks []block, text []byte)
TEXT ·classify(SB), NOSPLIT, $0-48
	MOVQ blocks_base+0(FP), DI
	MOVQ blocks_len+8(FP), CX
	MOVQ text_base+24(FP), SI
	SPLAT(0x46, X4)            // 127 - '9'
	SPLAT(0x75, X5)            // 127 - 10
	SPLAT(0x45, X6)            // 127 - ':', which follows the digits
	SPLAT(0x74, X7)            // 127 - 11
	SPLAT(0x19, X8)            // 127 - 'f'
	SPLAT(0x79, X9)            // 127 - 6
	SPLAT(0x51, X10)           // 127 - '.', which follows '-'
	SPLAT(0x7d, X11)           // 127 - 2
	JMP  more

block:
	MOVL $4, DX

quarter:
	MOVOU (SI), X0
	BETWEEN(X4, X5, X1)
	STORE(X1, 0)         // digit
	BETWEEN(X6, X7, X1)
	BETWEEN(X8, X9, X2)
	POR   X2, X1
	BETWEEN(X10, X11, X2)
	POR   X2, X1
	STORE(X1, 8)         // id

	ADDQ $16, SI
	ADDQ $2, DI
	DECL DX
	JNZ  quarter
	ADDQ $8, DI
	DECQ CX

more:
	TESTQ CX, CX
	JNZ   block
	RET
