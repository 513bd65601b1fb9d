//go:build !purego

#include "textflag.h"

// SPLAT fills reg with sixteen copies of a byte.
#define SPLAT(byte, reg) \
	MOVL   $(byte*0x01010101), AX \
	MOVQ   AX, reg                \
	PSHUFL $0, reg, reg

// MATCH sets the bytes of dst where X0 equals those of reg.
#define MATCH(reg, dst) \
	MOVO    X0, dst  \
	PCMPEQB reg, dst

// BETWEEN sets the bytes of dst where X0 lies in a range. Adding bias moves the range to the top of the signed bytes.
#define BETWEEN(bias, below, dst) \
	MOVO    X0, dst    \
	PADDB   bias, dst  \
	PCMPGTB below, dst

// STORE writes a bit for each byte of reg to a mask of the block.
#define STORE(reg, offset) \
	PMOVMSKB reg, AX        \
	MOVW     AX, offset(DI)

DATA comma<>+0(SB)/8, $",,,,,,,,"
DATA comma<>+8(SB)/8, $",,,,,,,,"
GLOBL comma<>(SB), RODATA|NOPTR, $16

DATA ampersand<>+0(SB)/8, $"&&&&&&&&"
DATA ampersand<>+8(SB)/8, $"&&&&&&&&"
GLOBL ampersand<>(SB), RODATA|NOPTR, $16

// func classify(blocks []block, text []byte) bool
TEXT ·classify(SB), NOSPLIT, $0-49
	MOVQ blocks_base+0(FP), DI
	MOVQ blocks_len+8(FP), CX
	MOVQ text_base+24(FP), SI
	SPLAT(0x25, X5)            // 127 - 'Z'
	SPLAT(0x05, X6)            // 127 - 'z'
	SPLAT(0x65, X7)            // 127 - 26
	SPLAT(0x46, X8)            // 127 - '9'
	SPLAT(0x75, X9)            // 127 - 10
	SPLAT(0x51, X10)           // 127 - '.'
	SPLAT(0x7d, X11)           // 127 - 2
	SPLAT(0x5f, X12)           // '_'
	SPLAT(0x20, X13)           // ' '
	SPLAT(0x09, X14)           // '\t'
	PXOR X4, X4                // the bytes that are not plain
	JMP  more

block:
	MOVL $4, DX

quarter:
	MOVOU (SI), X0
	BETWEEN(X5, X7, X1)
	PAND  X13, X1
	POR   X1, X0
	MOVOU X0, (SI)

	BETWEEN(X8, X9, X1)
	STORE(X1, 8)         // digit
	BETWEEN(X6, X7, X2)
	POR X2, X1
	POR X0, X1           // only the high bits count, and bytes beyond ASCII have theirs
	STORE(X1, 0)         // word
	BETWEEN(X10, X11, X2)
	POR X2, X1
	MATCH(X12, X2)
	POR X2, X1
	STORE(X1, 16)        // name

	MATCH(X14, X1)
	MOVO    X13, X2
	PCMPGTB X0, X2   // as signed bytes, control characters and those beyond ASCII are below the space
	PXOR    X1, X2
	POR     X2, X4

	MATCH(X13, X2)
	POR   X2, X1
	MOVOU comma<>(SB), X3
	MATCH(X3, X2)
	POR   X2, X1
	MOVOU ampersand<>(SB), X3
	MATCH(X3, X2)
	POR   X2, X1
	STORE(X1, 24)             // gap

	ADDQ $16, SI
	ADDQ $2, DI
	DECL DX
	JNZ  quarter
	ADDQ $24, DI
	DECQ CX

more:
	TESTQ    CX, CX
	JNZ      block
	PMOVMSKB X4, AX
	TESTL    AX, AX
	SETEQ    ret+48(FP)
	RET
