//go:build !purego

package dense

import (
	"encoding/binary"
	"fmt"
	"math"
)

// processor models the instructions that the generator emits. Operands are in
// the Go assembler's order, with the destination last.
type processor struct {
	general [17]int64
	vectors [32]vector
	mask    vector // K1, as the signs of a vector
	flags   int64  // the last result or difference, for conditions to test
	memory  []region
}

type vector [8]int64

type region struct {
	address int64
	bytes   []byte
}

func float(bits int64) float64 { return math.Float64frombits(uint64(bits)) }
func bitsOf(x float64) int64   { return int64(math.Float64bits(x)) }

// newProcessor fills the vector registers with NaN, to show up any read before a write.
func newProcessor() *processor {
	m := &processor{}
	for i := range m.vectors {
		for j := range m.vectors[i] {
			m.vectors[i][j] = bitsOf(math.NaN())
		}
	}
	return m
}

func (m *processor) run(f *function) {
	for next := 0; ; {
		in := &f.code[next]
		in.ran = true
		next++
		switch in.name[0] {
		case 'R':
			return
		case 'J':
			if m.holds(in.name[1:]) {
				next = f.labels[in.operands[0].label]
			}
		case 'V':
			m.vectorStep(in.name, in.operands)
		default:
			m.scalarStep(in.name, in.operands[0], in.operands[len(in.operands)-1])
		}
	}
}

func (m *processor) holds(condition string) bool {
	switch condition {
	case "MP":
		return true
	case "E":
		return m.flags == 0
	case "NE":
		return m.flags != 0
	case "L":
		return m.flags < 0
	case "G":
		return m.flags > 0
	case "GE":
		return m.flags >= 0
	}
	panic("unknown condition " + condition)
}

func (m *processor) address(o operand) int64 {
	return m.general[o.register] + m.general[o.index]*int64(o.scale) + o.value
}

// bytes returns the given element of a memory operand.
func (m *processor) bytes(o operand, element, size int) []byte {
	address := m.address(o) + int64(element*size)
	for _, r := range m.memory {
		if offset := address - r.address; offset >= 0 && int(offset)+size <= len(r.bytes) {
			return r.bytes[offset:][:size]
		}
	}
	panic(fmt.Sprintf("address %#x is outside the arguments", address))
}

func (m *processor) get(o operand, element int) int64 {
	switch o.kind {
	case '$':
		return o.value
	case 'R':
		return m.general[o.register]
	case 'V':
		return m.vectors[o.register][element]
	}
	return int64(binary.LittleEndian.Uint64(m.bytes(o, element, 8)))
}

func (m *processor) store(o operand, element int, value int64) {
	binary.LittleEndian.PutUint64(m.bytes(o, element, 8), uint64(value))
}

func (m *processor) scalarStep(name string, src, dst operand) {
	arithmetic := func(result int64) { m.general[dst.register], m.flags = result, result }
	switch name {
	case "MOVQ":
		m.general[dst.register] = m.get(src, 0)
	case "MOVLQSX":
		m.general[dst.register] = int64(int32(binary.LittleEndian.Uint32(m.bytes(src, 0, 4))))
	case "MOVSD":
		m.store(dst, 0, m.get(src, 0))
	case "CMOVQGT":
		if m.holds("G") {
			m.general[dst.register] = m.get(src, 0)
		}
	case "LEAQ":
		m.general[dst.register] = m.address(src)
	case "ADDQ":
		arithmetic(m.get(dst, 0) + m.get(src, 0))
	case "SUBQ":
		arithmetic(m.get(dst, 0) - m.get(src, 0))
	case "IMULQ":
		arithmetic(m.get(dst, 0) * m.get(src, 0))
	case "SHLQ":
		arithmetic(m.get(dst, 0) << m.get(src, 0))
	case "NEGQ":
		arithmetic(-m.get(dst, 0))
	case "CMPQ":
		m.flags = m.get(src, 0) - m.get(dst, 0)
	case "PREFETCHT0":
	default:
		panic("unknown instruction " + name)
	}
}

func (m *processor) vectorStep(name string, o []operand) {
	switch name {
	case "VZEROUPPER":
		for i := range 16 {
			clear(m.vectors[i][2:])
		}
	case "VPMOVQ2M":
		m.mask = m.vectors[o[0].register]
	case "VMOVUPD", "VMOVUPD.Z", "VMASKMOVPD":
		m.move(name, o)
	default:
		var result vector // elements beyond the destination's width become zero
		dst := o[len(o)-1]
		for i := range dst.elements {
			result[i] = m.element(name, o, i)
		}
		m.vectors[dst.register] = result
	}
}

func (m *processor) move(name string, o []operand) {
	src, dst := o[0], o[len(o)-1]
	var result vector
	for i := range max(src.elements, dst.elements) {
		selected := len(o) == 2 || o[1].kind == 'K' && m.mask[i] < 0 || o[1].kind == 'V' && m.get(o[1], i) < 0
		switch {
		case selected && dst.kind == 'M':
			m.store(dst, i, m.get(src, i))
		case selected:
			result[i] = m.get(src, i)
		case name == "VMOVUPD" && dst.kind == 'V':
			result[i] = m.get(dst, i)
		}
	}
	if dst.kind == 'V' {
		m.vectors[dst.register] = result
	}
}

// element returns element i of an instruction's result.
func (m *processor) element(name string, o []operand, i int) int64 {
	x := func(k int) float64 { return float(m.get(o[k], i)) }
	switch name {
	case "VXORPD":
		return m.get(o[0], i) ^ m.get(o[1], i)
	case "VADDPD":
		return bitsOf(x(1) + x(0))
	case "VMULPD":
		return bitsOf(x(1) * x(0))
	case "VFMADD231PD":
		return bitsOf(math.FMA(x(1), x(0), x(2)))
	case "VFNMADD231PD":
		return bitsOf(math.FMA(-x(1), x(0), x(2)))
	case "VFMADD213PD":
		return bitsOf(math.FMA(x(1), x(2), x(0)))
	case "VDIVSD":
		if i > 0 {
			return m.get(o[1], i)
		}
		return bitsOf(x(1) / x(0))
	case "VMOVQ":
		return m.get(o[0], 0) * int64(1-i)
	case "VBROADCASTSD":
		return m.get(o[0], 0)
	case "VUNPCKLPD":
		return m.get(o[1-i%2], i&^1)
	case "VUNPCKHPD":
		return m.get(o[1-i%2], i|1)
	case "VEXTRACTF128", "VEXTRACTF64X4":
		return m.get(o[1], int(o[0].value)*o[2].elements+i)
	case "VINSERTF128":
		if i/2 == int(o[0].value) {
			return m.get(o[1], i%2)
		}
		return m.get(o[2], i)
	}
	panic("unknown instruction " + name)
}
