package proof_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math/big"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/proof"
	"github.com/blv-lang/blv/runtime/proof/expanded"
)

func expectRefusal(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got %.200v, want %s", err, want)
	}
}

func TestTheExampleInTheDocs(t *testing.T) {
	page, err := os.ReadFile("../../docs/certificates.md")
	if err != nil {
		t.Fatal(err)
	}
	fence := func(kind string) string {
		return regexp.MustCompile("(?s)```" + kind + "\r?\n(.*?)```").FindStringSubmatch(string(page))[1]
	}
	report, err := infertest.New(t, fence("blv")).Verify(fence("jsonl"))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := summary(report), "optimal -2 -2 0 0 true []"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestAnotherModelIsRefused(t *testing.T) {
	const source = `param p = 2
upper {
  var x in [0, p]
  minimize x + dual(cap)
  subject to
    for all u, s in [0, 1] where u <= 7 {
      x*u >= -8
    }
}
lower {
  var y
  maximize 3*y
  subject to
    cap: y <= x
    other: y >= -4
}`
	text := infertest.New(t, source).Write(certificate.Claim{Status: "unknown"})
	for _, edit := range [][3]string{
		{"p = 2", "p = 3", "constraint 1"}, {"minimize", "maximize", "the objective"}, {"x + dual", "2*x + dual", "the objective"},
		{"var x", "var x integer", "variable 0"}, {"y <= x", "x == y", "constraint 2"}, {"3*y", "4*y", "follower 0"},
		{"maximize 3*y", "minimize 3*y", "follower 0"}, {"dual(cap)", "dual(other)", "price 0"}, {"u <= 7", "u <= 6", "for-all 0"},
		{"-8", "-9", "for-all 0"}, {"other: y >= -4", "", "the number of constraints"},
	} {
		_, err := infertest.New(t, strings.Replace(source, edit[0], edit[1], 1)).Verify(text)
		expectRefusal(t, err, "line 2: the certificate is for another model, or other values of its parameters: "+edit[2]+" differs")
	}
	m := infertest.New(t, "# Renamed.\n"+strings.NewReplacer("y", "reply", "cap", "stock").Replace(source))
	if _, err := m.Verify(text); err != nil {
		t.Errorf("names matter: %v", err)
	}
	for _, edit := range [][3]string{
		{`"owner":0,"integer"`, `"owner":-1,"integer"`, "variable 1"}, {`false,"owner":0`, `false,"owner":-1`, "constraint 2"}, {`{"variables":[`, `{"variables":[0,`, "for-all 0"},
	} {
		_, err := m.Verify(strings.Replace(text, edit[0], edit[1], 1))
		expectRefusal(t, err, edit[2]+" differs")
	}
}

func TestAMalformedModelIsRefused(t *testing.T) {
	m := infertest.New(t, game)
	text := m.Write(certificate.Claim{Status: "unknown"})
	term := func(v int) []proof.Term { return []proof.Term{{Coefficient: big.NewRat(1, 1), Variables: []int{v}}} }
	for i, spoil := range []func(*proof.Model){
		func(m *proof.Model) { m.Objective.Poly = term(7) },
		func(m *proof.Model) { m.Objective.Poly = term(-1) },
		func(m *proof.Model) { m.Objective.Poly = []proof.Term{{}} },
		func(m *proof.Model) { m.Followers[1].Poly = term(5) },
		func(m *proof.Model) { m.Variables[0].Owner = 2 },
		func(m *proof.Model) { m.Variables[0].Owner = -3 },
		func(m *proof.Model) { m.Constraints[0].Owner = 2 },
		func(m *proof.Model) { m.Constraints[0].Owner = proof.Local },
		func(m *proof.Model) { m.Constraints[0].Poly = term(5) },
		func(m *proof.Model) { m.ForAlls[0].Variables = []int{0, 5, 6} },
		func(m *proof.Model) { m.ForAlls[0].Variables = []int{5} },
		func(m *proof.Model) { m.ForAlls[0].Variables = []int{-1} },
		func(m *proof.Model) { m.Prices = []proof.Price{{Variable: 1, Constraint: 2}} },
		func(m *proof.Model) { m.Prices = []proof.Price{{Variable: -1, Constraint: 2}} },
		func(m *proof.Model) { m.Prices = []proof.Price{{Constraint: 0}} },
		func(m *proof.Model) { m.Prices = []proof.Price{{Constraint: -1}} },
		func(m *proof.Model) { m.Prices = []proof.Price{{Constraint: 6}} },
	} {
		model := expanded.Model(m.Source, m.Parameters)
		spoil(model)
		if _, err := proof.Verify(t.Context(), model, strings.NewReader(text)); err == nil || !strings.HasPrefix(err.Error(), "the model cannot be checked") {
			t.Errorf("case %d: got %v", i, err)
		}
	}
}

func TestMalformedLines(t *testing.T) {
	m, claim := exchangeSample(t)
	text := m.Write(claim)
	for _, edit := range [][3]string{
		{`"certificate":1`, `"certificate":2`, "line 1: the format is version 2"},
		{`"certificate":1,`, ``, "this is not a certificate"},
		{`"optimal"`, `"best"`, "no such status"},
		{`"optimal"`, "\"\x1b[2J\"", "small letters"},
		{`"optimal"`, `"é"`, "small letters"},
		{`"done":true}` + "\n", `"done\`, "the line is cut off"},
		{`"optimal"`, `"o` + strings.Repeat("p", 20) + `"`, "small letters"},
		{`"1/1000000"`, `"1"`, "less than 1"},
		{`"1/1000000"`, `"-1/2"`, "at least 0"},
		{`"1/1000000"`, `"1/0"`, "denominator is zero"},
		{`"1/1000000"`, `"1/-2"`, "expected a digit"},
		{`"1/1000000"`, `"1e-6"`, `expected " at column`},
		{`"1/1000000"`, `"1 /1000000"`, `expected " at column`},
		{`"1/1000000"`, `0`, `expected " at column`},
		{`"gap"`, `"bound":"0","gap"`, "given twice"},
		{`"gap"`, `"note":1,"gap"`, "unknown"},
		{`"index":1}`, `"index":1} {}`, "line 4: step 0 (constraint): expected the end of the line"},
		{`"index":1}`, `"index":x}`, "expected an integer"},
		{`"index":1}`, `"index":1`, "the line is cut off"},
		{`"index":1}`, `"index":1,}`, `expected "`},
		{`"facts":[0]`, `"facts":[0 0]`, "expected ,"},
		{`[["-1",0],["2"]]`, `[["-1",-1],["2"]]`, "out of range"},
		{`"done":true`, `"done":1`, "true or false"},
		{`{"point"`, "\n" + `{"point"`, "the line is cut off"},
	} {
		_, err := m.Verify(strings.Replace(text, edit[0], edit[1], 1))
		expectRefusal(t, err, edit[2])
	}
}

func TestSpacingOrderAndCompressionDoNotMatter(t *testing.T) {
	m, claim := exchangeSample(t)
	text := strings.NewReplacer(",", " ,\t", ":", ": ", "\n", "\r\n", `"x"`, `"\"\u00e9\\"`).Replace(m.Write(claim))
	_, rest, _ := strings.Cut(text, "\n")
	text = `{"gap": "0", "bound": "-4p-2", "status": "optimal", "certificate": 1}` + "\n" + strings.TrimSpace(rest)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := io.WriteString(w, text); errors.Join(err, w.Close()) != nil {
		t.Fatal(err)
	}
	for _, form := range []string{text, packed.String()} {
		if _, err := m.Verify(form); err != nil {
			t.Error(err)
		}
	}
	for _, length := range []int{5, packed.Len() / 2, packed.Len() - 1} {
		_, err := m.Verify(packed.String()[:length])
		expectRefusal(t, err, "cannot read it")
	}
	_, err := m.Verify("")
	expectRefusal(t, err, "line 1: the certificate is cut off")
}

func TestAFailedReadAndAnInterruptAreNoPass(t *testing.T) {
	m, claim := exchangeSample(t)
	model, text := expanded.Model(m.Source, m.Parameters), m.Write(claim)
	for _, before := range []string{"", text} {
		_, err := proof.Verify(t.Context(), model, io.MultiReader(strings.NewReader(before), iotest.ErrReader(errors.New("bad disk"))))
		expectRefusal(t, err, "bad disk")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := proof.Verify(ctx, model, strings.NewReader(text)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after an interrupt", err)
	}
}

func TestEveryCutAndEveryMissingLineIsRefused(t *testing.T) {
	for name, sample := range samples {
		m, claim := sample(t)
		text := strings.TrimSpace(m.Write(claim))
		for length := 0; length < len(text); length += 7 {
			if _, err := m.Verify(text[:length]); err == nil {
				t.Errorf("%s passes when cut to %d bytes", name, length)
			}
		}
		lines := strings.Split(text, "\n")
		for i := range lines {
			if _, err := m.Verify(strings.Join(slices.Delete(slices.Clone(lines), i, i+1), "\n")); err == nil {
				t.Errorf("%s passes without line %d", name, i+1)
			}
		}
	}
}

func TestTheFirstFailingStepOfALongFileIsNamed(t *testing.T) {
	m := infertest.New(t, plain)
	lines := strings.Split(m.Write(certificate.Claim{Status: "unknown"}), "\n")[:3]
	lines[2] = `{"proof":"bound"}`
	for id := range 5000 {
		lines = append(lines, fmt.Sprintf(`{"id":%d,"rule":"combine","poly":[["%d"]],"is":">="}`, id, 3000-id))
	}
	lines[3010] = "{"
	_, err := m.Verify(strings.Join(lines, "\n"))
	expectRefusal(t, err, "line 3005: step 3001 (combine): the residual may be as low as -1")
}

type spaces struct{}

func (spaces) Read(p []byte) (int, error) { return copy(p, bytes.Repeat([]byte(" "), len(p))), nil }

func TestLimits(t *testing.T) {
	power := func(n int) string { return `[["1"` + strings.Repeat(",0", n) + `]]` }
	var wide []string
	for i := range 2100 {
		wide = append(wide, fmt.Sprintf(`["1",%d]`, i))
	}
	runScripts(t, plain, plainOpening, []scripted{
		{`3 split poly:[["` + strings.Repeat("7", 20_000) + `"]]`, ""},
		{`3 split poly:[["` + strings.Repeat("7", 20_001) + `"]]`, "limit of 20000 characters"},
		{`3 split poly:[["1p-20001"]]`, "limit of 20000"},
		{`3 split poly:[["1",1073741825]]`, "limit of 1073741824"},
		{`3 split poly:` + power(1000), ""},
		{`3 split poly:` + power(1001), "limit of 1000"},
		{`3 combine poly:[] is:">=" terms:[{weight:"1",square:` + power(501) + `}]`, "limit of 1000"},
		{`3 combine poly:` + power(1000) + ` is:">=" frame:[[0,"1p20000","1"]]`, "2^20 bits"},
		{`3 combine poly:` + power(1000) + ` is:">=" frame:[[0,"0","` + strings.Repeat("7", 20_000) + `"]]`, "2^20 bits"},
		{`3 combine poly:` + power(1000) + ` is:">=" frame:[[0,"0","1/` + strings.Repeat("7", 19_000) + `"]]`, "2^20 bits"},
		{`3 combine poly:[] is:">=" terms:[{weight:"1",square:[` + strings.Join(wide, ",") + `]}]`, "2^22 pairs"},
		{`3 combine poly:[] is:">=" terms:[{weight:"1",gram:[` + strings.Repeat("[],", 4096) + `[]]}]`, "limit of 4096"},
		{`3 combine poly:[] is:">=" terms:[{weight:"1",basis:[[]],gram:[[9007199254740993]]}]`, "limit of 9007199254740992"},
		{`3 split poly:` + strings.Repeat("[", 100_000), `expected "`},
	})
	m := infertest.New(t, plain)
	_, err := proof.Verify(t.Context(), expanded.Model(m.Source, m.Parameters), spaces{})
	expectRefusal(t, err, "limit of 256 MiB")
}

// optima has the true value of each sample's model that has one, in its own sense. That of "implicit" is rounded inward.
var optima = map[string]string{
	"exchange": "-1", "stationary": "1", "squares": "1/3", "forall": "2", "implicit": "1.5213", "prices": "1", "parts": "12",
}

// checkTruth fails if a certificate with no assumption passes for something false about a sample's model.
func checkTruth(t *testing.T, name string, m *infertest.Model, text string) (passes bool) {
	t.Helper()
	r, err := m.Verify(text)
	optimum, solvable := new(big.Rat).SetString(optima[name])
	if err != nil || !solvable || len(r.Assumptions) > 0 {
		return err == nil
	}
	sense := map[bool]int{false: 1, true: -1}[m.Source.Upper.Maximize]
	if r.Status == "infeasible" || r.Status == "unbounded" || (r.Bound != nil && r.Bound.Cmp(optimum) == sense) ||
		(r.Exact && r.Objective != nil && name != "implicit" && r.Objective.Cmp(optimum) == -sense) {
		t.Errorf("%s passes as %s:\n%s", name, summary(r), text)
	}
	return true
}

func TestNoChangedNumberProvesAFalsehood(t *testing.T) {
	tried, passed := 0, 0
	for name, sample := range samples {
		m, claim := sample(t)
		text := m.Write(claim)
		for _, at := range regexp.MustCompile(`-?\d+`).FindAllStringIndex(text, -1) {
			n, _ := new(big.Int).SetString(text[at[0]:at[1]], 10)
			for _, step := range []int64{-1, 1} {
				if tried++; checkTruth(t, name, m, text[:at[0]]+new(big.Int).Add(n, big.NewInt(step)).String()+text[at[1]:]) {
					passed++
				}
			}
		}
	}
	// The few that pass loosen a claim, or change what the proof does not need.
	if passed*10 > tried {
		t.Errorf("%d of %d changed certificates pass", passed, tried)
	}
}

func FuzzVerify(f *testing.F) {
	names := slices.Sorted(maps.Keys(samples))
	var models []*infertest.Model
	for i, name := range names {
		m, claim := samples[name](f)
		models = append(models, m)
		f.Add(uint8(i), m.Write(claim))
	}
	f.Fuzz(func(t *testing.T, i uint8, text string) {
		checkTruth(t, names[int(i)%len(names)], models[int(i)%len(names)], text)
	})
}
