package main

import (
	"go/types"

	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An element of a lane vector is 8 float64s, or 1<<laneShift bytes.
const (
	lanes     = 8
	laneShift = operand.U8(6)
)

// forEach runs body on each element of a slice parameter of the named struct type.
func forEach(parameter, typeName string, body func(field func(string) operand.Mem)) {
	element := dense.Scope().Lookup(typeName).Type()
	pointer := load(asm.Param(parameter).Base())
	while("each", load(asm.Param(parameter).Len()), 1, func() {
		body(func(name string) operand.Mem {
			return address(gotypes.NewComponent(element, at(pointer)).Field(name))
		})
		advance(int(types.SizesFor("gc", "amd64").Sizeof(element)), pointer)
	})
}

// addWeighted adds weight times the values to the element of a lane vector at to.
func (s isa) addWeighted(to, weight operand.Mem, values []reg.Register, spare reg.Register) {
	asm.VBROADCASTSD(weight, spare)
	for i, v := range values {
		asm.VFMADD213PD(to.Offset(i*s.bytes()), spare, v)
		asm.VMOVUPD(v, to.Offset(i*s.bytes()))
	}
}

func (s isa) pairs() {
	begin("pairs"+s.name, "func(out, p, q []float64, stride int, cells []Cell)")
	out, p, q := load(asm.Param("out").Base()), load(asm.Param("p").Base()), load(asm.Param("q").Base())
	stride, count := loadBytes(asm.Param("stride")), lanes/s.width
	spare, straight, crossed := s.vector(0), s.vectors(1, count), s.vectors(1+count, count)
	forEach("cells", "Cell", func(field func(string) operand.Mem) {
		row, col := loadIndex(field("Row"), stride), loadIndex(field("Col"), stride)
		rowEnd := copyOf(row)
		asm.ADDQ(stride, rowEnd)
		zero(straight...)
		zero(crossed...)
		asm.Label("step")
		for i := range count {
			offset := i * s.bytes()
			asm.VMOVUPD(at(p).Idx(row, 1).Offset(offset), spare)
			asm.VFMADD231PD(at(q).Idx(col, 1).Offset(offset), spare, straight[i])
			asm.VMOVUPD(at(p).Idx(col, 1).Offset(offset), spare)
			asm.VFMADD231PD(at(q).Idx(row, 1).Offset(offset), spare, crossed[i])
		}
		advance(lanes*word, row, col)
		asm.CMPQ(row, rowEnd)
		asm.JL(operand.LabelRef("step"))
		for i := range count {
			asm.VADDPD(crossed[i], straight[i], straight[i])
		}
		s.addWeighted(at(out).Idx(loadIndex(field("Group"), laneShift), 1), field("Weight"), straight, spare)
	})
	end()
}

func (s isa) spread() {
	begin("spread"+s.name, "func(out, in []float64, links []Link)")
	out, in := load(asm.Param("out").Base()), load(asm.Param("in").Base())
	element := s.whole(lanes / s.width)
	values := s.vectors(1, element.count)
	forEach("links", "Link", func(field func(string) operand.Mem) {
		from := at(in).Idx(loadIndex(field("From"), laneShift), 1)
		for i, v := range values {
			element.load(from, i, v)
		}
		s.addWeighted(at(out).Idx(loadIndex(field("To"), laneShift), 1), field("Weight"), values, s.vector(0))
	})
	end()
}
