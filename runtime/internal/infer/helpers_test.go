package infer_test

import (
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/infertest"
)

// plain has the variables x, z, n and m, so the first new one is v4.
func plain(t testing.TB) *infertest.Model {
	return infertest.New(t, `upper {
  var x in [1, 3]
  var z
  var n integer
  var m integer
  minimize x
  subject to
    z == 2*x
    2*n >= 1
    m == 1
}`)
}

// proves expects a fact, and has the checker repeat its proof.
func proves(t *testing.T, m *infertest.Model, f *infer.Fact, claim string) *infer.Fact {
	t.Helper()
	m.Recheck(m.Expect(f, claim))
	return f
}

// refused expects no fact from any of the named attempts.
func refused(t *testing.T, attempts map[string]*infer.Fact) {
	t.Helper()
	for name, f := range attempts {
		if f != nil {
			t.Errorf("%s: got %s", name, infertest.Show(f))
		}
	}
}

func first(f, _ *infer.Fact) *infer.Fact { return f }

func times(w int64, facts ...*infer.Fact) infer.Term { return infer.Scaled(poly.Int(w), facts...) }

// inCase restates a fact as one of a hypothesis's case.
func inCase(hypothesis, f *infer.Fact) *infer.Fact {
	return f.Theory().Sum(times(1, f), times(0, hypothesis))
}
