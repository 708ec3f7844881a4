package main

import (
	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa is an instruction set. All that differs between the two is in this file.
type isa struct {
	name     string
	width    int // float64s in a vector
	tileRows int // as many as its registers hold
	masks    operand.Mem
}

const widest = 8

func (s isa) hasMaskRegisters() bool { return s.width == widest }

func (s isa) bytes() int { return s.width * word }

// vector returns register number i.
func (s isa) vector(i int) reg.Register {
	size := reg.S256
	if s.width == widest {
		size = reg.S512
	}
	return reg.Vector.Lookup(reg.Index(i), size)
}

// vectors returns n registers from number first on.
func (s isa) vectors(first, n int) []reg.Register {
	all := make([]reg.Register, n)
	for i := range all {
		all[i] = s.vector(first + i)
	}
	return all
}

func zero(vectors ...reg.Register) {
	for _, v := range vectors {
		asm.VXORPD(v, v, v)
	}
}

// maskTable holds widest words of ones and then as many of zeros. A vector read
// from n words before the middle selects n elements.
func maskTable() operand.Mem {
	table := asm.StaticGlobal("masks")
	asm.DataAttributes(attr.RODATA | attr.NOPTR)
	for i := range 2 * widest {
		asm.AddDatum(i*word, operand.I64(i/widest-1))
	}
	return table
}

// span is a run of vectors in memory. If mask is not nil, the last is partial.
type span struct {
	isa
	count int
	mask  reg.Register // points into the mask table
}

func (s isa) whole(count int) span { return span{s, count, nil} }

// partial returns a span of count vectors that holds the given number of
// elements, which must reach into the last vector.
func (s isa) partial(count int, elements reg.Register) span {
	mask, back := asm.GP64(), copyOf(elements)
	asm.LEAQ(s.masks, mask)
	asm.NEGQ(back)
	asm.LEAQ(at(mask).Idx(back, word).Offset((widest+(count-1)*s.width)*word), mask)
	if s.hasMaskRegisters() {
		asm.VMOVUPD(at(mask), reg.Z31)
		asm.VPMOVQ2M(reg.Z31, reg.K1)
	}
	return span{s, count, mask}
}

func (s span) masked(i int) bool { return s.mask != nil && i == s.count-1 }

// load reads vector i of the span at base. Masked elements become zero.
func (s span) load(base operand.Mem, i int, dst reg.Register) {
	switch from := base.Offset(i * s.bytes()); {
	case !s.masked(i):
		asm.VMOVUPD(from, dst)
	case s.hasMaskRegisters():
		asm.VMOVUPD_Z(from, reg.K1, dst)
	default:
		asm.VMOVUPD(at(s.mask), dst)
		asm.VMASKMOVPD(from, dst, dst)
	}
}

// operand returns vector i of the span at base, through spare if it is masked.
func (s span) operand(base operand.Mem, i int, spare reg.Register) operand.Op {
	if s.masked(i) {
		s.load(base, i, spare)
		return spare
	}
	return base.Offset(i * s.bytes())
}

// store writes vector i of the span at base. It may overwrite spare.
func (s span) store(src reg.Register, base operand.Mem, i int, spare reg.Register) {
	switch to := base.Offset(i * s.bytes()); {
	case !s.masked(i):
		asm.VMOVUPD(src, to)
	case s.hasMaskRegisters():
		asm.VMOVUPD(src, reg.K1, to)
	default:
		asm.VMOVUPD(at(s.mask), spare)
		asm.VMASKMOVPD(src, spare, to)
	}
}

// total adds up the elements of vector 0 in the lowest, and overwrites vector 1.
func (s isa) total() {
	if s.width == widest {
		asm.VEXTRACTF64X4(operand.U8(1), reg.Z0, reg.Y1)
		asm.VADDPD(reg.Y1, reg.Y0, reg.Y0)
	}
	asm.VEXTRACTF128(operand.U8(1), reg.Y0, reg.X1)
	asm.VADDPD(reg.X1, reg.X0, reg.X0)
	asm.VUNPCKHPD(reg.X0, reg.X0, reg.X1)
	asm.VADDPD(reg.X1, reg.X0, reg.X0)
}
