//go:build !purego

package dense

import (
	_ "embed"
	"fmt"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unsafe"
)

//go:embed generated_amd64.s
var assembly string

// TestKernelsEmulated interprets the generated text, so that AVX-512 is checked
// on processors without it, and every access is checked against the slices
// passed in. AVX2, which also runs on hardware, checks the interpreter.
func TestKernelsEmulated(t *testing.T) {
	functions, masks := parseAssembly(assembly)
	for _, set := range []*kernelSet{avx2Kernels(), avx512Kernels()} {
		e := emulator{functions, masks}
		emulate(e, &set.fullTile)
		for i := range set.edgeTiles {
			for j := range tileVectors {
				emulate(e, &set.edgeTiles[i][j])
			}
		}
		emulate(e, &set.dot)
		emulate(e, &set.sum)
		emulate(e, &set.combine)
		emulate(e, &set.solveBand)
		emulate(e, &set.pairs)
		emulate(e, &set.spread)
		emulate(e, &set.pack)
		emulate(e, &set.transpose)
		withKernels(t, set, checkKernels)
	}
	for name, f := range functions {
		for i, in := range f.code {
			// A function may end in a return that nothing reaches.
			if !in.ran && i < len(f.code)-2 {
				t.Errorf("%s: instruction %d, %s, never ran", name, i, in.name)
			}
		}
	}
}

type function struct {
	code   []instruction
	labels map[string]int
}

type instruction struct {
	name     string
	operands []operand
	ran      bool
}

type operand struct {
	kind               byte // $ constant, R general register, V vector register, K mask, M memory, L label
	register, elements int
	value              int64 // or a displacement from register + index·scale
	index, scale       int
	label              string
}

// FP and SB point to the arguments and the mask table.
var registerNames = strings.Fields("FP SB AX BX CX DX SI DI BP R8 R9 R10 R11 R12 R13 R14 R15")

var (
	vectorSyntax = regexp.MustCompile(`^([XYZ])(\d+)$`)
	memorySyntax = regexp.MustCompile(`^(?:[\w<>]+\+)?(-?\d*)\((\w+)\)(?:\((\w+)\*(\d)\))?$`)
)

func parseAssembly(text string) (functions map[string]*function, masks []int64) {
	functions = map[string]*function{}
	var f *function
	for line := range strings.Lines(text) {
		switch words := strings.Fields(strings.ReplaceAll(line, ",", " ")); {
		case len(words) == 0:
		case words[0] == "DATA":
			masks = append(masks, parseOperand(words[2]).value)
		case words[0] == "TEXT":
			f = &function{labels: map[string]int{}}
			functions[strings.TrimSuffix(strings.TrimPrefix(words[1], "·"), "(SB)")] = f
		case line[0] == '\t':
			in := instruction{name: words[0]}
			for _, word := range words[1:] {
				in.operands = append(in.operands, parseOperand(word))
			}
			f.code = append(f.code, in)
		case strings.HasSuffix(words[0], ":"):
			f.labels[strings.TrimSuffix(words[0], ":")] = len(f.code)
		}
	}
	return functions, masks
}

func parseOperand(text string) operand {
	number := func(digits string) int {
		n, err := strconv.ParseInt(digits, 0, 64)
		if err != nil && digits != "" {
			panic(err)
		}
		return int(n)
	}
	register := func(name string) int { return slices.Index(registerNames, name) }
	if m := vectorSyntax.FindStringSubmatch(text); m != nil {
		return operand{kind: 'V', register: number(m[2]), elements: 2 << (m[1][0] - 'X')}
	}
	if m := memorySyntax.FindStringSubmatch(text); m != nil {
		return operand{kind: 'M', value: int64(number(m[1])), register: register(m[2]), index: max(register(m[3]), 0), scale: number(m[4])}
	}
	switch {
	case text[0] == '$':
		return operand{kind: '$', value: int64(number(text[1:]))}
	case text == "K1":
		return operand{kind: 'K'}
	case register(text) >= 0:
		return operand{kind: 'R', register: register(text)}
	}
	return operand{kind: 'L', label: text}
}

type emulator struct {
	functions map[string]*function
	masks     []int64
}

// emulate replaces an assembly kernel by the interpretation of its text.
func emulate[F any](e emulator, kernel *F) {
	value := reflect.ValueOf(kernel).Elem()
	name := runtime.FuncForPC(value.Pointer()).Name()
	f := e.functions[name[strings.LastIndex(name, ".")+1:]]
	value.Set(reflect.MakeFunc(value.Type(), func(args []reflect.Value) []reflect.Value {
		m := newProcessor()
		var frame []int64
		for _, arg := range args {
			frame = append(frame, m.pass(arg)...)
		}
		frame = append(frame, 0) // the result
		m.general[0], m.general[1] = m.expose(reflect.ValueOf(frame)), m.expose(reflect.ValueOf(e.masks))
		m.run(f)
		if value.Type().NumOut() == 0 {
			return nil
		}
		return []reflect.Value{reflect.ValueOf(float(frame[len(frame)-1]))}
	}))
}

// pass returns the words of an argument, and exposes the memory that it points to.
func (m *processor) pass(arg reflect.Value) []int64 {
	switch arg.Kind() {
	case reflect.Int:
		return []int64{arg.Int()}
	case reflect.Float64:
		return []int64{bitsOf(arg.Float())}
	case reflect.Slice:
		return []int64{m.expose(arg), int64(arg.Len()), int64(arg.Cap())}
	case reflect.Pointer:
		for i := range arg.Elem().NumField() {
			m.pass(arg.Elem().Field(i))
		}
		return []int64{m.expose(reflect.SliceAt(arg.Type().Elem(), arg.UnsafePointer(), 1))}
	}
	panic(fmt.Sprint("cannot pass ", arg.Type()))
}

// expose lets the program reach a slice, and returns its address.
func (m *processor) expose(slice reflect.Value) int64 {
	address := int64(slice.Pointer())
	bytes := unsafe.Slice((*byte)(slice.UnsafePointer()), slice.Len()*int(slice.Type().Elem().Size()))
	m.memory = append(m.memory, region{address, bytes})
	return address
}
