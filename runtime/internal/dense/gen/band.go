package main

import (
	"math"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const bandRows = 4

// solveBand keeps a triangle of U in registers, with its diagonal inverted, and
// substitutes down a vector of columns at a time.
func (s isa) solveBand() {
	begin("solveBand"+s.name, "func(b []float64, stride, cols int, u []float64, uStride int)")
	spare, x := s.vector(0), s.vectors(1, bandRows)
	triangle := s.loadTriangle(1 + bandRows)
	b, stride := load(asm.Param("b").Base()), loadBytes(asm.Param("stride"))
	lower := asm.GP64()
	asm.LEAQ(at(b).Idx(stride, 2), lower)
	rows := [bandRows]operand.Mem{at(b), at(b).Idx(stride, 1), at(lower), at(lower).Idx(stride, 1)}
	s.sweep(load(asm.Param("cols")), []int{1}, func(part span) {
		for i, row := range rows {
			part.load(row, 0, x[i])
		}
		for i, row := range rows {
			for k := range i {
				asm.VFNMADD231PD(triangle[k][i], x[k], x[i])
			}
			asm.VMULPD(triangle[i][i], x[i], x[i])
			part.store(x[i], row, 0, spare)
		}
	}, b, lower)
	end()
}

// loadTriangle broadcasts the entries of U to registers from number first on.
func (s isa) loadTriangle(first int) (triangle [bandRows][bandRows]reg.Register) {
	u, stride, one := load(asm.Param("u").Base()), loadBytes(asm.Param("uStride")), asm.GP64()
	asm.MOVQ(operand.U64(math.Float64bits(1)), one)
	asm.VMOVQ(one, reg.X0)
	for i := range bandRows {
		asm.VDIVSD(at(u).Offset(i*word), reg.X0, reg.X1)
		for j := i; j < bandRows; j++ {
			triangle[i][j] = s.vector(first)
			first++
			if j == i {
				asm.VBROADCASTSD(reg.X1, triangle[i][j])
			} else {
				asm.VBROADCASTSD(at(u).Offset(j*word), triangle[i][j])
			}
		}
		asm.ADDQ(stride, u)
	}
	return triangle
}
