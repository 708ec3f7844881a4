package statement_test

import (
	"fmt"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/internal/statement"
)

func TestProblemsAlongAQuotient(t *testing.T) {
	m := infertest.New(t, "upper {\n var x\n var r\n minimize x\n}\nlower {\n var y\n minimize y\n subject to\n r*y <= 1\n}")
	s := m.Statement()
	path := statement.Path{Curve: statement.Curve{m.Poly("v0"), m.Poly("v1"), m.Poly("v0")}, Denominator: m.Poly("v0 + 2")}
	if numerator, k := path.Quotient(path.Of(m.Poly("x + r^2"))); k != 2 || !numerator.Equal(m.Poly("v0*(v0 + 2)^2 + 1")) {
		t.Errorf("got %v over the power %d", numerator, k)
	}
	expect(t, s.Along(path, []int{2}, m.Poly("y - x"), s.Constraints), "y @0; t @-1; min y - t; -y + t + 2 >= 0 @0; t >= 0 @-1; min y - t by [0] under [0]")
	afar := s.Afar(path, []int{2}, []poly.Poly{m.Poly("v0 + 1")}, m.Poly("y"), s.Constraints)
	expect(t, afar, "y @0; t @-1; min y - t + 1; -y + 2*t >= 0 @0; t >= 0 @-1; -t + 1 >= 0 @-1; min y - t + 1 by [0] under [0]")
	if got := fmt.Sprint(afar.Origin.Constraints); got != "[0 -1 -3]" {
		t.Errorf("the constraints have the numbers %s", got)
	}
}
