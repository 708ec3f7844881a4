package main

import (
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels in this file only move memory, so both instruction sets share them.

func pack() {
	begin("packAVX", "func(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)")
	dst, src := load(asm.Param("dst").Base()), load(asm.Param("src").Base())
	dstStride, srcStride := loadBytes(asm.Param("dstStride")), loadBytes(asm.Param("srcStride"))
	while("row", load(asm.Param("rows")), 1, func() {
		inFours("col", load(asm.Param("cols")), func(j reg.Register) {
			asm.VMOVUPD(at(src).Idx(j, word), reg.Y0)
			asm.VMOVUPD(reg.Y0, at(dst).Idx(j, word))
		})
		asm.ADDQ(dstStride, dst)
		asm.ADDQ(srcStride, src)
	})
	end()
}

func transpose() {
	begin("transposeAVX", "func(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)")
	dstStride, srcStride := loadBytes(asm.Param("dstStride")), loadBytes(asm.Param("srcStride"))
	inFours("row", load(asm.Param("rows")), func(i reg.Register) {
		srcRow, dstCol := copyOf(i), load(asm.Param("dst").Base())
		asm.IMULQ(srcStride, srcRow)
		asm.ADDQ(address(asm.Param("src").Base()), srcRow)
		asm.LEAQ(at(dstCol).Idx(i, word), dstCol)
		inFours("col", load(asm.Param("cols")), func(j reg.Register) {
			src, dst := asm.GP64(), copyOf(j)
			asm.LEAQ(at(srcRow).Idx(j, word), src)
			asm.IMULQ(dstStride, dst)
			asm.ADDQ(dstCol, dst)
			transposeTile(dst, dstStride, src, srcStride)
		})
	})
	end()
}

// inFours runs body at 0, 4, 8 and so on, and last at n-4, which may overlap
// the one before.
func inFours(label string, n reg.Register, body func(start reg.Register)) {
	start := asm.GP64()
	asm.SUBQ(operand.U8(4), n)
	asm.MOVQ(operand.I32(-4), start)
	asm.Label(label)
	advance(4, start)
	asm.CMPQ(start, n)
	asm.CMOVQGT(n, start)
	body(start)
	asm.CMPQ(start, n)
	asm.JL(operand.LabelRef(label))
}

func transposeTile(dst, dstStride, src, srcStride reg.Register) {
	lower := asm.GP64()
	asm.LEAQ(at(src).Idx(srcStride, 2), lower)
	for _, offset := range []int{0, 2 * word} {
		// Two columns of rows 0 and 2, and the same of rows 1 and 3.
		asm.VMOVUPD(at(src).Offset(offset), reg.X0)
		asm.VINSERTF128(operand.U8(1), at(lower).Offset(offset), reg.Y0, reg.Y0)
		asm.VMOVUPD(at(src).Idx(srcStride, 1).Offset(offset), reg.X1)
		asm.VINSERTF128(operand.U8(1), at(lower).Idx(srcStride, 1).Offset(offset), reg.Y1, reg.Y1)
		asm.VUNPCKLPD(reg.Y1, reg.Y0, reg.Y2)
		asm.VUNPCKHPD(reg.Y1, reg.Y0, reg.Y3)
		asm.VMOVUPD(reg.Y2, at(dst))
		asm.VMOVUPD(reg.Y3, at(dst).Idx(dstStride, 1))
		if offset == 0 {
			asm.LEAQ(at(dst).Idx(dstStride, 2), dst)
		}
	}
}
