package bytecode_test

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/stdlib"
)

func TestFormatVersion1StillSolves(t *testing.T) {
	program := fixture(t)
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	atDefaults := 2*7 + 2*(math.Sqrt2-1.0/3) // derived in the fixture's source
	set := map[string]string{"demand": "1/4", "cost": "[3, 1]", "weight": "[[0, -2], [0, 0]]"}
	for _, c := range []struct {
		options runtime.Options
		want    float64
	}{
		{runtime.Options{}, atDefaults},
		{runtime.Options{Method: runtime.Plain}, atDefaults},
		{runtime.Options{Parameters: set}, -2.5 - 2*math.Sqrt2 - 1},
	} {
		result := must(runtime.Solve(ctx, program, c.options))(t)
		if result.Status != runtime.Optimal || !(math.Abs(result.Objective-c.want) < 1e-5) {
			t.Errorf("with %+v: got %s at %g, want %g", c.options, result.Status, result.Objective, c.want)
		}
	}
}

func TestLayoutOfFormatVersion1IsUnchanged(t *testing.T) {
	if again := must(bytecode.Encode(fixture(t)))(t); !bytes.Equal(again, fixtureFile(t)) {
		t.Error("the fixture encodes to other bytes")
	}
}

func format2(t *testing.T) (*bytecode.Program, []byte) {
	t.Helper()
	file := must(os.ReadFile("../../testdata/format2.blvc"))(t)
	return must(bytecode.Decode(file))(t), file
}

func TestFormatVersion2StillSolves(t *testing.T) {
	program, _ := format2(t)
	for limit, want := range map[string]float64{"3/2": 8.5, "7": 9} { // derived in the fixture's source
		result := must(runtime.Solve(t.Context(), program, runtime.Options{Parameters: map[string]string{"cap": limit}}))(t)
		if result.Status != runtime.Optimal || !(math.Abs(result.Objective-want) < 1e-5) {
			t.Errorf("with cap = %s: got %s at %g, want %g", limit, result.Status, result.Objective, want)
		}
	}
}

func TestLayoutOfFormatVersion2IsUnchanged(t *testing.T) {
	program, file := format2(t)
	if again := must(bytecode.Encode(program))(t); !bytes.Equal(again, file) || !bytes.Equal(framed(2, bodyOf(file)), file) {
		t.Error("the fixture encodes to other bytes")
	}
	if len(program.Conditions) != 2 || len(program.Model.Followers) != 2 || len(program.Model.ForAll) != 1 || !program.Model.Variables[0].Integer {
		t.Errorf("a section is lost:\n%s", listing(t, program))
	}
}

func TestRoundTrip(t *testing.T) {
	for _, example := range stdlib.Examples() {
		program := compile(t, example.Source, compiler.Options{})
		loaded := must(bytecode.Decode(must(bytecode.Encode(program))(t)))(t)
		if dump(loaded) != dump(program) {
			t.Errorf("%s comes back as another program", example.Name)
		}
	}
}

// dump prints every field, where the listing leaves some out.
func dump(p *bytecode.Program) string { return fmt.Sprint(p.Model, p.Article, p.Parts, p.Conditions) }

func TestEachFaultOfAFileHasItsMessage(t *testing.T) {
	file := fixtureFile(t)
	body, flipped := bodyOf(file), slices.Clone(file)
	flipped[len(file)/2] ^= 1
	crafted := func(sections ...byte) []byte { return framed(1, sections) }
	extended := func(section ...byte) []byte { return framed(1, append(body, section...)) }
	for want, data := range map[string][]byte{
		"the file is empty":                      nil,
		"the magic number is wrong":              []byte("upper { var x; minimize x^2 }"),
		"truncated: it ends inside its header":   file[:10],
		"truncated: 7 bytes are missing":         file[:len(file)-7],
		"format version 3, newer than":           framed(3, body),
		"damaged: there is no format version 0":  framed(0, body),
		"damaged: its checksum does not match":   flipped,
		"damaged: 3 bytes follow its end":        append(slices.Clone(file), "end"...),
		"a transfer in text mode":                bytes.ReplaceAll(file, []byte("\r\n"), []byte("\n")),
		"section 11, which this blv does not":    extended(11, 0),
		"a section is repeated":                  extended(1, 0),
		"it has no model section":                crafted(),
		"a count is more than the bytes":         crafted(3, 5, 0xff, 0xff, 0xff, 0xff, 0x07),
		"a number is cut short":                  crafted(3, 1, 0x80),
		"a string's index is out of range":       crafted(5, 1, 0),
		"a denominator is zero":                  crafted(3, 6, 1, 1, 1, 1, 0, 0),
		"a degree is out of range":               crafted(3, 7, 1, 0, 2, 0xff, 0x01, 0, 0),
		"a polynomial's terms are out of order":  crafted(3, 7, 2, 0, 2, 0, 0, 2, 0),
		"invalid: in the model, it has no parts": crafted(1, 1, 0, 3, 1, 0, 5, 11, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
		"a section is longer than its contents":  crafted(1, 1, 0, 3, 1, 0, 5, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0),
		"uses flag 2, which this blv":            crafted(1, 1, 0, 3, 1, 0, 5, 5, 0, 0, 0, 0, 2),
	} {
		if _, err := bytecode.Decode(data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestAnUnknownEvenSectionIsSkipped(t *testing.T) {
	file := fixtureFile(t)
	program := must(bytecode.Decode(framed(1, append(bodyOf(file), 12, 2, 'h', 'i'))))(t)
	if dump(program) != dump(fixture(t)) {
		t.Error("the program changed")
	}
}

func TestEveryCutAndEveryChangedByteIsRefused(t *testing.T) {
	file := fixtureFile(t)
	for n := 1; n < len(file); n++ {
		if _, err := bytecode.Decode(file[:n]); err == nil || !strings.Contains(err.Error(), "truncated") || !bytecode.IsCompiled(file[:n]) {
			t.Fatalf("cut to %d bytes: got %v", n, err)
		}
	}
	for i := range file {
		changed := slices.Clone(file)
		changed[i] ^= 1 << (i % 8)
		if _, err := bytecode.Decode(changed); err == nil {
			t.Fatalf("a change to byte %d passes", i)
		}
	}
}
