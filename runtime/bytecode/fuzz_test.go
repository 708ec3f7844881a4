package bytecode_test

import (
	"context"
	"io"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/stdlib"
)

func seedFiles(t testing.TB) [][]byte {
	files := [][]byte{fixtureFile(t)}
	for _, name := range []string{"kkt_trap", "outrata", "muu_quy", "principal_agent", "convex_lower", "generator_bidding"} {
		example, _ := stdlib.Lookup(name)
		files = append(files, must(bytecode.Encode(compile(t, example.Source, compiler.Options{})))(t))
	}
	return files
}

// use does all that the commands do with a program. Any answer will do, but no panic.
func use(t *testing.T, program *bytecode.Program) {
	const patience = 20 * time.Millisecond
	if err := bytecode.Disassemble(io.Discard, program); err != nil {
		t.Fatal(err)
	}
	must(bytecode.Decode(must(bytecode.Encode(program))(t)))(t)
	must(program.Model.Bind(nil))(t)
	for _, p := range program.Model.Parameters {
		_, _ = program.Model.Bind(map[string]string{p.Name: "[1, 2]"})
	}
	for _, method := range []runtime.Method{runtime.Auto, runtime.Plain} {
		ctx, cancel := context.WithTimeout(t.Context(), patience)
		options := runtime.Options{Method: method, MaxMemory: 1 << 26, Threads: 1}
		_, _ = runtime.Relax(ctx, program, options, runtime.Selection{})
		if _, err := runtime.Solve(ctx, program, options); err != nil && (method == runtime.Auto || program.Article != nil) {
			t.Error(err)
		}
		cancel()
	}
}

// FuzzDecode changes the body and frames it again, so that the checksum stops nothing.
func FuzzDecode(f *testing.F) {
	for _, file := range seedFiles(f) {
		f.Add(bodyOf(file))
	}
	f.Fuzz(func(t *testing.T, body []byte) {
		_, _ = bytecode.Decode(body)
		if program, err := bytecode.Decode(framed(1, body)); err == nil {
			use(t, program)
		}
	})
}

// FuzzProgram changes the polynomials of a program, so that it claims what is
// false. Few changes to a file's bytes get that past the verifier.
func FuzzProgram(f *testing.F) {
	files := seedFiles(f)
	for i := range files {
		f.Add(uint8(i), []byte{byte(3 * i), byte(i), 1, byte(40 + i), byte(7 - i), 0})
	}
	f.Fuzz(func(t *testing.T, file uint8, edits []byte) {
		program := must(bytecode.Decode(files[int(file)%len(files)]))(t)
		places := polynomials(program)
		for ; len(edits) >= 3; edits = edits[3:] {
			place := places[int(edits[0])%len(places)]
			before := *place
			if *place = edited(before, edits[1], int(edits[2]), *places[int(edits[2])%len(places)]); program.Verify() != nil {
				*place = before
			}
		}
		use(t, program)
	})
}

func TestSpoiltAdviceGivesNoFalseAnswer(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, optimum := range map[string]float64{"kkt_trap": -0.5, "muu_quy": 23.0 / 36, "shimizu_aiyoshi": 225} {
		example, _ := stdlib.Lookup(name)
		file := must(bytecode.Encode(compile(t, example.Source, compiler.Options{})))(t)
		for range 8 {
			program := must(bytecode.Decode(file))(t)
			model := must(bytecode.Decode(file))(t).Model
			for _, place := range polynomials(program) {
				if before := *place; random.IntN(4) == 0 {
					if *place = edited(before, byte(random.IntN(3)), 3, poly.Poly{}); program.Verify() != nil {
						*place = before
					}
				}
			}
			program.Model = model
			for _, method := range []runtime.Method{runtime.Auto, runtime.Plain} {
				result := must(runtime.Solve(t.Context(), program, runtime.Options{Method: method, MaxOrder: 4, Threads: 1}))(t)
				isOptimum := result.Status == runtime.Optimal && math.Abs(result.Objective-optimum) < 1e-3
				if !isOptimum && (method == runtime.Auto || result.Status != runtime.Feasible && result.Status != runtime.Unknown) {
					t.Errorf("%s under %s: got %s at %v", name, method, result.Status, result.Objective)
				}
			}
		}
	}
}

func edited(p poly.Poly, how byte, n int, other poly.Poly) poly.Poly {
	scale := poly.Int(10).Pow(2 * n)
	choices := []poly.Poly{{}, p.Neg(), poly.Const(poly.Int(int64(n) - 1)), p.Scale(scale), p.Scale(scale.Inv()), other, p.Add(other)}
	if len(p.Terms())*len(other.Terms()) < 100 {
		choices = append(choices, p.Mul(other), p.Add(poly.Var(n%4).Scale(scale)))
	}
	return choices[int(how)%len(choices)]
}

// polynomials returns the places of those that the runtime reads.
func polynomials(program *bytecode.Program) (places []*poly.Poly) {
	levels := []*bytecode.Level{&program.Model.Upper, &program.Model.Lower}
	problems := []*bytecode.Problem{program.Article}
	for i := range program.Parts {
		problems = append(problems, &program.Parts[i])
	}
	for _, p := range problems {
		levels = append(levels, &p.Upper, &p.Lower)
		for _, list := range [][]poly.Poly{p.Definitions, p.Extension.Q, p.Extension.Guards} {
			for i := range list {
				places = append(places, &list[i])
			}
		}
		for i := range p.Shares {
			places = append(places, &p.Shares[i].Value)
		}
		for i := range p.Extension.Slots {
			places = append(places, &p.Extension.Slots[i].Numerator, &p.Extension.Slots[i].Denominator)
		}
		for _, code := range [][]bytecode.Instruction{p.Relaxed.Code, p.Check.Code} {
			for i := range code {
				if !code[i].Poly.IsZero() {
					places = append(places, &code[i].Poly)
				}
			}
		}
	}
	for _, level := range levels {
		places = append(places, &level.Objective)
		for i := range level.Constraints {
			places = append(places, &level.Constraints[i].Poly)
		}
	}
	return places
}
