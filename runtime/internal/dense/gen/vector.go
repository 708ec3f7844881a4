package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// unroll is the number of vectors that a loop over a row takes at a time.
const unroll = 4

// sweep runs body over n elements: in spans of each of the given counts of
// vectors, the last of which must be 1, and then in a partial one.
func (s isa) sweep(n reg.Register, counts []int, body func(span), pointers ...reg.Register) {
	for _, count := range counts {
		while(fmt.Sprint("by", count), n, count*s.width, func() {
			body(s.whole(count))
			advance(count*s.bytes(), pointers...)
		})
	}
	asm.CMPQ(n, operand.U8(0))
	asm.JE(operand.LabelRef("swept"))
	body(s.partial(1, n))
	asm.Label("swept")
}

func (s isa) dot() {
	begin("dot"+s.name, "func(x, y []float64) float64")
	x, y := load(asm.Param("x").Base()), load(asm.Param("y").Base())
	sums, left, spare := s.vectors(0, unroll), s.vector(unroll), s.vector(unroll+1)
	zero(sums...)
	s.sweep(load(asm.Param("x").Len()), []int{unroll, 1}, func(part span) {
		for i := range part.count {
			part.load(at(x), i, left)
			asm.VFMADD231PD(part.operand(at(y), i, spare), left, sums[i])
		}
	}, x, y)
	for half := unroll / 2; half > 0; half /= 2 {
		for i := range half {
			asm.VADDPD(sums[half+i], sums[i], sums[i])
		}
	}
	s.total()
	asm.VZEROUPPER()
	asm.Store(reg.X0, asm.ReturnIndex(0))
	asm.RET()
}

func (s isa) sum() {
	begin("sum"+s.name, "func(dst []float64, a float64, x []float64, b float64, y []float64)")
	dst, x, y := load(asm.Param("dst").Base()), load(asm.Param("x").Base()), load(asm.Param("y").Base())
	a, b, sum, spare := s.vector(0), s.vector(1), s.vector(2), s.vector(3)
	asm.VBROADCASTSD(address(asm.Param("a")), a)
	asm.VBROADCASTSD(address(asm.Param("b")), b)
	s.sweep(load(asm.Param("dst").Len()), []int{unroll, 1}, func(part span) {
		for i := range part.count {
			asm.VMULPD(part.operand(at(x), i, spare), a, sum)
			asm.VFMADD231PD(part.operand(at(y), i, spare), b, sum)
			part.store(sum, at(dst), i, spare)
		}
	}, dst, x, y)
	end()
}

// combineVectors is enough independent sums to hide the latency of an FMA.
const combineVectors = 8

func (s isa) combine() {
	begin("combine"+s.name, "func(dst []float64, beta float64, src []float64, stride int, rows []int32, weights []float64)")
	dst, src, n := load(asm.Param("dst").Base()), load(asm.Param("src").Base()), load(asm.Param("dst").Len())
	stride := loadBytes(asm.Param("stride"))
	while("wide", n, combineVectors*s.width, func() {
		combineSpan("wide", s.whole(combineVectors), dst, src, stride)
		advance(combineVectors*s.bytes(), dst, src)
	})
	for count := range combineVectors + 1 {
		label := fmt.Sprint("rest", count)
		asm.CMPQ(n, operand.U32(count*s.width))
		asm.JG(operand.LabelRef(label + "Passed"))
		if count > 0 {
			combineSpan(label, s.partial(count, n), dst, src, stride)
		}
		end()
		asm.Label(label + "Passed")
	}
	end()
}

func combineSpan(label string, part span, dst, src, stride reg.Register) {
	weight, spare, sums := part.vector(0), part.vector(1), part.vectors(2, part.count)
	beta := address(asm.Param("beta"))
	ifZero(label+"Beta", beta, func() { zero(sums...) }, func() {
		asm.VBROADCASTSD(beta, weight)
		for i, sum := range sums {
			asm.VMULPD(part.operand(at(dst), i, spare), weight, sum)
		}
	})
	rows, weights := load(asm.Param("rows").Base()), load(asm.Param("weights").Base())
	while(label+"Row", load(asm.Param("rows").Len()), 1, func() {
		row := loadIndex(at(rows), stride)
		asm.ADDQ(src, row)
		asm.VBROADCASTSD(at(weights), weight)
		for i, sum := range sums {
			asm.VFMADD231PD(part.operand(at(row), i, spare), weight, sum)
		}
		advance(4, rows)
		advance(word, weights)
	})
	for i, sum := range sums {
		part.store(sum, at(dst), i, spare)
	}
}
