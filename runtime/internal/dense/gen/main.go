// Command gen writes package dense's assembly. Each kernel is described once,
// in terms of an instruction set's vector width, register count and masks, and
// is emitted for AVX2 and for AVX-512. What a kernel computes is defined by its
// portable twin in ../portable.go.
//
// It is a module of its own so that the product does not depend on avo. Run it
// with "go generate" in package dense.
package main

import (
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"log"
	"os"

	"github.com/mmcloughlin/avo/attr"
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// word is the size of a float64.
const word = 8

// asm collects the instructions.
var asm = build.NewContext()

// dense holds the types that the kernels' signatures name.
var dense = loadTypes("../kernels.go", "../vector.go")

func main() {
	set := flag.NewFlagSet("gen", flag.ExitOnError)
	flags := build.NewFlags(set)
	_ = set.Parse(os.Args[1:]) // exits on an error
	asm.ConstraintExpr("!purego")
	masks := maskTable()
	for _, s := range []isa{{"AVX2", 4, 4, masks}, {"AVX512", 8, 8, masks}} {
		s.tiles()
		s.dot()
		s.sum()
		s.combine()
		s.solveBand()
		s.pairs()
		s.spread()
	}
	pack()
	transpose()
	os.Exit(build.Main(flags.Config(), asm))
}

// loadTypes checks some files of a package alone. What they use from the others
// is missing, the generated declarations above all, so errors are expected.
func loadTypes(paths ...string) *types.Package {
	set := token.NewFileSet()
	var files []*ast.File
	for _, path := range paths {
		file, err := parser.ParseFile(set, path, nil, 0)
		if err != nil {
			log.Fatal(err)
		}
		files = append(files, file)
	}
	config := types.Config{Error: func(error) {}}
	pkg, _ := config.Check("dense", set, files, nil)
	return pkg
}

// begin starts a function.
func begin(name, signature string) {
	parsed, err := gotypes.ParseSignatureInPackage(dense, signature)
	if err != nil {
		log.Fatal(err)
	}
	asm.Function(name)
	asm.Attributes(attr.NOSPLIT)
	asm.Pragma("noescape")
	asm.Signature(parsed)
}

func end() {
	asm.VZEROUPPER()
	asm.RET()
}

// load returns a new register that holds an integer or a pointer.
func load(c gotypes.Component) reg.Register { return asm.Load(c, asm.GP64()) }

// loadBytes is load for a count of float64s, which it turns into bytes.
func loadBytes(c gotypes.Component) reg.Register {
	r := load(c)
	asm.SHLQ(operand.U8(3), r)
	return r
}

// loadIndex returns a new register that holds an int32 times scale.
func loadIndex(from operand.Mem, scale operand.Op) reg.Register {
	r := asm.GP64()
	asm.MOVLQSX(from, r)
	if shift, ok := scale.(operand.U8); ok {
		asm.SHLQ(shift, r)
	} else {
		asm.IMULQ(scale, r)
	}
	return r
}

func copyOf(r reg.Register) reg.Register {
	c := asm.GP64()
	asm.MOVQ(r, c)
	return c
}

func address(c gotypes.Component) operand.Mem {
	b, err := c.Resolve()
	if err != nil {
		log.Fatal(err)
	}
	return b.Addr
}

func at(base reg.Register) operand.Mem { return operand.Mem{Base: base} }

func advance(bytes int, pointers ...reg.Register) {
	for _, p := range pointers {
		asm.ADDQ(operand.U32(bytes), p)
	}
}

// while repeats body, and takes step from count, for as long as count ≥ step.
func while(label string, count reg.Register, step int, body func()) {
	asm.CMPQ(count, operand.U32(step))
	asm.JL(operand.LabelRef(label + "Done"))
	asm.Label(label)
	body()
	asm.SUBQ(operand.U32(step), count)
	asm.CMPQ(count, operand.U32(step))
	asm.JGE(operand.LabelRef(label))
	asm.Label(label + "Done")
}

// ifZero branches on whether the float64 in memory is ±0.
func ifZero(label string, value operand.Mem, zero, other func()) {
	bits := asm.GP64()
	asm.MOVQ(value, bits)
	asm.ADDQ(bits, bits) // drops the sign
	asm.JE(operand.LabelRef(label + "Zero"))
	other()
	asm.JMP(operand.LabelRef(label + "Done"))
	asm.Label(label + "Zero")
	zero()
	asm.Label(label + "Done")
}
