package certificate_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

// The tests of package proof have the checker read what is written for each rule and each kind of proof.

const source = "upper {\n var x in [1, 3]\n minimize x\n}"

func TestOnlyWhatTheClaimNeedsIsWritten(t *testing.T) {
	want := `{"proof":"bound"}
{"id":0,"rule":"constraint","index":0}
{"id":1,"rule":"define","poly":[["1",0,0]]}
{"id":2,"rule":"combine","poly":[["1",0,2,2],["-1",2,2]],"is":">=","terms":[{"weight":"1","facts":[0],"square":[["1",2]]}]}
{"end":[2]}
{"done":true}
`
	for detours := range 3 {
		m := infertest.New(t, source)
		for range detours {
			m.Define(m.Poly("x + 1"))
		}
		v, _ := m.Define(m.Poly("x^2"))
		term := infer.Product(m.Constraint(0))
		term.Square = m.Poly(fmt.Sprint("v", v))
		text := m.Write(certificate.Claim{Status: "unknown", Bounds: []certificate.Proof{m.Proof(m.Sum(term))}})
		if got := strings.SplitN(text, "\n", 3)[2]; got != want {
			t.Errorf("after %d detours, got\n%swant\n%s", detours, got, want)
		}
	}
}

func TestFloatsAreWrittenExactly(t *testing.T) {
	for f, want := range map[float64]string{
		3: "3", -0.375: "-3p-3", 0.1: "3602879701896397p-55", 1 << 53: "1p53", math.SmallestNonzeroFloat64: "1p-1074", -0x1.8p1000: "-3p999",
	} {
		m := infertest.New(t, source)
		bound := m.Frame([]infer.Axis{{Centre: f, Radius: 1}}).Exact(infer.NewShape(m.Poly("x")), m.Box())
		text := m.Write(certificate.Claim{Status: "unknown", Bounds: []certificate.Proof{m.Proof(bound)}})
		if _, err := m.Verify(text); err != nil || !strings.Contains(text, `"frame":[[0,"`+want+`","1"]]`) {
			t.Errorf("%g is not written as %s: %v\n%s", f, want, err, text)
		}
	}
}

func TestANestedProofIsTakenFromAPartToTheWhole(t *testing.T) {
	part := statement.Origin{Variables: []int{4, 7}, Constraints: []int{2, 5}, ForAlls: []int{3, 6}}
	for kind, want := range map[certificate.Kind]string{
		certificate.Reply: "1 {[7 9] [5 -1] []}", certificate.Admits: "5 {[7 9] [5 -1] []}", certificate.ForAll: "6 {[7 9] [1 -1] []}",
	} {
		n := certificate.Nested{Kind: kind, Index: 1}
		n.Origin = statement.Origin{Variables: []int{1, 2}, Constraints: []int{1, -1}}
		if n = n.In(part, 9); fmt.Sprint(n.Index, n.Origin) != want {
			t.Errorf("%s: got %d %v, want %s", kind, n.Index, n.Origin, want)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space") }

func TestAFailedWriteIsReported(t *testing.T) {
	if err := certificate.Write(fullDisk{}, &certificate.Claim{Status: "unknown", Model: infertest.New(t, source).Source}); err == nil {
		t.Error("got no error")
	}
}
