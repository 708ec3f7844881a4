package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	tileVectors = 3
	cacheLine   = 64
)

func (s isa) tiles() {
	s.tile("fullTile"+s.name, s.tileRows, tileVectors, false)
	for rows := 1; rows <= s.tileRows; rows++ {
		for count := 1; count <= tileVectors; count++ {
			s.tile(fmt.Sprintf("tile%dx%d%s", rows, count, s.name), rows, count, true)
		}
	}
}

// tileKernel keeps a tile of C in registers while it runs down A and B.
type tileKernel struct {
	span                   // a row of the tile
	args gotypes.Component // the tile struct
	sums [][]reg.Register
}

func (s isa) tile(name string, rows, count int, masked bool) {
	begin(name, "func(t *tile)")
	t := tileKernel{span: s.whole(count), args: asm.Dereference(asm.Param("t"))}
	if masked {
		t.span = s.partial(count, load(t.args.Field("cols")))
	} else {
		t.prefetch(rows)
	}
	for i := range rows {
		t.sums = append(t.sums, s.vectors(tileVectors+1+i*count, count))
		zero(t.sums[i]...)
	}
	t.accumulate()
	ifZero("beta", address(t.args.Field("beta")), func() { t.finish(false) }, func() { t.finish(true) })
	end()
}

// prefetch asks for C early, so that it arrives while the sums are formed.
func (t tileKernel) prefetch(rows int) {
	c, stride := load(t.args.Field("c").Base()), loadBytes(t.args.Field("cRow"))
	for range rows {
		for offset := 0; offset < t.count*t.bytes()+cacheLine; offset += cacheLine {
			asm.PREFETCHT0(at(c).Offset(min(offset, t.count*t.bytes()-word)))
		}
		asm.ADDQ(stride, c)
	}
}

func (t tileKernel) accumulate() {
	b, bStep := load(t.args.Field("b").Base()), loadBytes(t.args.Field("bStep"))
	aRow, aStep := loadBytes(t.args.Field("aRow")), loadBytes(t.args.Field("aStep"))
	// One pointer reaches four rows of A.
	a, aRow3 := []reg.Register{load(t.args.Field("a").Base())}, asm.GP64()
	asm.LEAQ(at(aRow).Idx(aRow, 2), aRow3)
	if len(t.sums) > 4 {
		a = append(a, asm.GP64())
		asm.LEAQ(at(a[0]).Idx(aRow, 4), a[1])
	}
	depth, row, entry := load(t.args.Field("depth")), t.vectors(0, t.count), t.vector(tileVectors)

	asm.Label("step")
	for j := range row {
		t.load(at(b), j, row[j])
	}
	for i, sums := range t.sums {
		base := at(a[i/4])
		asm.VBROADCASTSD([]operand.Mem{base, base.Idx(aRow, 1), base.Idx(aRow, 2), base.Idx(aRow3, 1)}[i%4], entry)
		for j := range row {
			asm.VFMADD231PD(row[j], entry, sums[j])
		}
	}
	for _, pointer := range a {
		asm.ADDQ(aStep, pointer)
	}
	asm.ADDQ(bStep, b)
	asm.SUBQ(operand.U8(1), depth)
	asm.JNE(operand.LabelRef("step"))
}

func (t tileKernel) finish(readC bool) {
	c, stride := load(t.args.Field("c").Base()), loadBytes(t.args.Field("cRow"))
	alpha, beta, spare := t.vector(0), t.vector(1), t.vector(2)
	asm.VBROADCASTSD(address(t.args.Field("alpha")), alpha)
	if readC {
		asm.VBROADCASTSD(address(t.args.Field("beta")), beta)
	}
	for _, sums := range t.sums {
		for j, sum := range sums {
			asm.VMULPD(alpha, sum, sum)
			if readC {
				asm.VFMADD231PD(t.operand(at(c), j, spare), beta, sum)
			}
			t.store(sum, at(c), j, spare)
		}
		asm.ADDQ(stride, c)
	}
}
