package sdp

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/dense"
)

func newAuditor(t *testing.T, cost []float64, blocks ...Block) *auditor {
	t.Helper()
	p := &Problem{Cost: cost, Blocks: blocks}
	return &auditor{p, p.balance, dense.NewTeam(t.Context(), 1)}
}

// linear has a row Σ row[i+1]·y[i] ≥ row[0] for each row given.
func linear(rows ...[]float64) Block {
	b := Block{Size: len(rows), Diagonal: true}
	for j, row := range rows {
		for i, v := range row {
			b.Entries = append(b.Entries, Entry{i, j, j, v})
		}
	}
	return b
}

type vector = []float64

func TestAuditOfPoints(t *testing.T) {
	atLeastOne, aroundTen := linear(vector{1, 1}), linear(vector{10, 1}, vector{-10, 0, -1})
	for name, c := range map[string]struct {
		cost  vector
		block Block
		y, z  vector
		want  finding
	}{
		"exact":                         {vector{1}, atLeastOne, vector{1}, vector{1}, settles},
		"a residual":                    {vector{1}, atLeastOne, vector{1}, vector{1 + 1e-10}, passes},
		"a gap":                         {vector{1}, atLeastOne, vector{1 + 1e-7}, vector{1}, fails},
		"a negative dual":               {vector{-1}, atLeastOne, vector{1}, vector{-1}, fails},
		"an indefinite dual":            {vector{4}, Block{Size: 2, Entries: []Entry{{1, 0, 1, 1}, {0, 0, 0, -1e-9}, {0, 1, 1, -1e-9}}}, vector{0}, vector{1, 2, 2, 1}, fails},
		"a small cost unmatched":        {vector{1, -1e-12}, linear(vector{1, 1}, vector{0, 0, 1}), vector{1, 0}, vector{1, 0}, fails},
		"a small entry unmatched":       {vector{1, 0}, linear(vector{1, 1, 1e-12}, vector{-1e12, 0, 1}), vector{1, 0}, vector{1, 0}, fails},
		"residuals that cancel":         {vector{1, -1}, linear(vector{0, 1, -1}), vector{1e6, 1e6}, vector{1 + 1e-9}, fails},
		"a row off beside a large":      {vector{0, 0}, linear(vector{1, 1}, vector{-1e9, 0, -1}), vector{1 - 1e-6, 0}, vector{0, 0}, fails},
		"a small row off":               {vector{0}, linear(vector{1e-12, 1e-12}), vector{0}, vector{0}, fails},
		"an equation off for its terms": {vector{1, 1e-3}, linear(vector{1, 1}, vector{0, 0, 1}), vector{1, 0}, vector{1, 1e-3 + 1e-9}, fails},
		"a residual that hides the gap": {vector{1, -1}, aroundTen, vector{10 + 5e-8, 10}, vector{1 + 5e-9, 1}, fails},
		"a residual that opens the gap": {vector{1, -1}, aroundTen, vector{10, 10}, vector{1 + 5e-9, 1}, fails},
		"a row off in balanced units":   {vector{0, 0}, linear(vector{1e-12, 1e-12, 1}, vector{0, -1, -1e12}), vector{0, 0}, vector{0, 0}, fails},
		"a dear row off":                {vector{1e6, 1}, linear(vector{0, 1}, vector{0, 0, 1}), vector{-1e-9, 1e-3}, vector{1e6, 1}, fails},
	} {
		r := Result{Y: c.y, Dual: [][]float64{c.z}}
		if got := newAuditor(t, c.cost, c.block).solves(&r, c.y, standard{Optimal, 1e-8, 1e-8, false}); got != c.want {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

func TestAuditOfRefutations(t *testing.T) {
	for name, c := range map[string]struct {
		block Block
		z     vector
		want  bool
	}{
		"exact":                 {linear(vector{1, 1}, vector{0, -1}), vector{1, 1}, true},
		"a vanishing row":       {linear(vector{1, 1}, vector{0, -1}, vector{0, 0, 1}), vector{1, 1, 1e-10}, true},
		"a residual":            {linear(vector{1, 1}, vector{0, -1 + 1e-13}), vector{1, 1}, false},
		"no gain":               {linear(vector{0, 1}, vector{0, -1}), vector{1, 1}, false},
		"a gain from noise":     {linear(vector{0, 1, -1}, vector{0, -1, 1}, vector{1, 1}), vector{1, 1, 1e-16}, false},
		"a gain from the root":  {Block{Size: 2, Entries: []Entry{{1, 0, 0, 1}, {1, 0, 1, -1}, {1, 1, 1, 1}, {0, 0, 0, -1}, {0, 1, 1, 1}}}, vector{1, 1 + 0x1p-26, 1 + 0x1p-26, 1 + 0x1p-25 + 0x1p-52}, false},
		"an indefinite witness": {Block{Size: 2, Entries: []Entry{{0, 0, 0, -1}, {0, 1, 1, -1}, {0, 0, 1, 0.5}}}, vector{1, 9, 9, 1}, false},
	} {
		r := Result{Dual: [][]float64{c.z}}
		if got := newAuditor(t, vector{0, 0}, c.block).refutes(&r); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestAuditOfDescents(t *testing.T) {
	// [y1 y0+y1; y0+y1 2·y0+y1] is semidefinite only if y0 = 0.
	singular := Block{Size: 2, Entries: []Entry{{2, 0, 0, 1}, {2, 0, 1, 1}, {2, 1, 1, 1}, {1, 0, 1, 1}, {1, 1, 1, 2}}}
	for name, c := range map[string]struct {
		block       Block
		y           vector
		want, exact bool
	}{
		"exact":                {linear(vector{5, -1, 1}), vector{-1, -1, 0}, true, true},
		"but for rounding":     {linear(vector{0, 1, 1 - 0x1p-53}), vector{-1, 1, 0}, true, false},
		"a row falls":          {linear(vector{0, 1, 1 - 1e-13}), vector{-1, 1, 0}, false, false},
		"a gain from noise":    {linear(vector{0, 1, 1, -1}, vector{0, 0, -1, 1}), vector{-1e-16, 1, 1}, false, false},
		"a gain from the root": {singular, vector{-1e-9, 1, 0}, false, false},
	} {
		r := Result{Y: c.y}
		if got := newAuditor(t, vector{1, 0, 0}, c.block).descends(&r, singularGain); got != c.want || got && r.Audit.Exact != c.exact {
			t.Errorf("%s: got %v with %+v", name, got, r.Audit)
		}
	}
}

func TestRoundingProvesNoMatrixSemidefinite(t *testing.T) {
	random, exact := rand.New(rand.NewPCG(1, 2)), func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	for range 500 {
		u, v := 1+random.Float64(), 1+random.Float64()
		for _, margin := range []float64{0, 1e-13} {
			a, b, c := u*u*(1+margin), u*v, v*v
			block := Block{Size: 2, Entries: []Entry{{1, 0, 0, a}, {1, 0, 1, b}, {1, 1, 1, c}}}
			got := newAuditor(t, vector{0}, block).primalInterior(vector{1})
			if semidefinite := new(big.Rat).Mul(exact(a), exact(c)).Cmp(new(big.Rat).Mul(exact(b), exact(b))) >= 0; got && !semidefinite || !got && margin > 0 {
				t.Fatalf("[%v %v; %v]: got %v", a, b, c, got)
			}
		}
	}
}

func TestAccurateSumsAreWithinTheirDoubt(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		var terms [][2]float64
		for range 20 {
			a, b := math.Ldexp(random.NormFloat64(), random.IntN(90)), random.NormFloat64()
			terms = append(terms, [2]float64{a, b}, [2]float64{-a * b, 1})
		}
		slices.SortFunc(terms, func(a, b [2]float64) int { return int(math.Copysign(1, a[1]-b[1])) })
		var sum accurateSum
		exact := new(big.Rat)
		for _, term := range terms {
			sum.add(term[0], term[1])
			exact.Add(exact, new(big.Rat).Mul(new(big.Rat).SetFloat64(term[0]), new(big.Rat).SetFloat64(term[1])))
		}
		off, _ := exact.Sub(exact, new(big.Rat).SetFloat64(sum.value())).Float64()
		if math.Abs(off) > sum.doubt() || sum.doubt() > 1e-28*sum.terms {
			t.Fatalf("off by %v with doubt %v and terms %v", off, sum.doubt(), sum.terms)
		}
	}
}
