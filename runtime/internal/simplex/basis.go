package simplex

import (
	"math"
	"slices"
)

// A state says where a variable is.
type state uint8

const (
	basic   state = iota
	fixed         // nonbasic, with equal bounds
	atLower       // this state and those after it can move
	atUpper
	atZero // nonbasic between its bounds, both of which are far or infinite
)

// A position is all that a solve leaves for the next.
type position struct {
	state  []state
	weight []float64 // by basic variable: the squared norm of its row of B⁻¹

	factored bool // head and factors agree with state
	head     []int32
	factors  factors
	updates  int

	dualsExact bool      // d and y were computed afresh, from the true costs
	d          []float64 // reduced costs, by variable
	y          []float64

	answer answer
}

func (p *position) copyFrom(src *position) {
	assign(&p.state, src.state)
	assign(&p.weight, src.weight)
	p.answer.copyFrom(&src.answer)
	p.factored, p.updates, p.dualsExact = src.factored, src.updates, src.dualsExact
	if src.factored {
		assign(&p.head, src.head)
		assign(&p.d, src.d)
		assign(&p.y, src.y)
		p.factors = src.factors.copyTo(p.factors)
	}
}

// A Basis is an immutable record of where each variable is.
type Basis struct {
	columns int
	states  []state
	weights []float32 // of the basic variables in order; none for a large basis
}

// weightsLimit is the number of rows up to which a Basis keeps the pricing
// weights. They save iterations, but a tree holds many bases.
const weightsLimit = 1024

// Basis returns the current basis.
func (lp *LP) Basis() *Basis {
	lp.align()
	b := &Basis{columns: lp.n, states: slices.Clone(lp.state)}
	if lp.m <= weightsLimit {
		b.weights = make([]float32, 0, lp.m)
		for j, s := range lp.state {
			if s == basic {
				b.weights = append(b.weights, float32(min(lp.weight[j], 1e30)))
			}
		}
	}
	return b
}

// SetBasis makes b the current basis. Rows that b lacks are basic, and columns
// that it lacks are not; nil lacks all. What the next Solve does depends only
// on the program and b.
func (lp *LP) SetBasis(b *Basis) {
	lp.align()
	lp.factored, lp.dualsExact, lp.newCosts = false, false, false
	for j := range lp.state {
		lp.state[j], lp.weight[j] = basic, 1
		if j < lp.n {
			lp.state[j] = atZero
		}
	}
	if b == nil {
		return
	}
	weights := b.weights
	for j, s := range b.states {
		weight := 1.0
		if s == basic && len(weights) > 0 {
			weight, weights = float64(weights[0]), weights[1:]
		}
		if j >= b.columns {
			j += lp.n - b.columns
		} else if j >= lp.n {
			continue
		}
		if j < len(lp.state) {
			lp.state[j], lp.weight[j] = s, weight
		}
	}
}

// ColumnBasic reports whether column j is basic.
func (lp *LP) ColumnBasic(j int) bool { return j < lp.n && lp.state[j] == basic }

// RowBasic reports whether the value of row i is basic.
func (lp *LP) RowBasic(i int) bool { return lp.state[lp.n+i] == basic }

// Tableau returns the multipliers u of a basic variable's row of the tableau.
// With s for the rows' values, u·(Ax − s) = 0 has the coefficient 1 on that
// variable, and 0 on the other basic ones. The slice is the caller's. It is
// nil if the variable is not basic.
func (lp *LP) Tableau(basic int, isRow bool) []float64 {
	lp.prepare()
	if isRow {
		basic += lp.n
	}
	p := slices.Index(lp.head, int32(basic))
	if p < 0 {
		return nil
	}
	lp.rho.clear()
	lp.factors.leaving(int32(p), &lp.rho)
	u := make([]float64, lp.m)
	lp.unscaleRho(u, int32(basic), lp.a.unit[basic])
	return u
}

// unscaleRho writes the row of B⁻¹ that belongs to variable j, times a factor,
// over the zeros of u.
func (lp *LP) unscaleRho(u []float64, j int32, factor float64) {
	for _, i := range lp.rho.index {
		if logical := int32(lp.n) + i; lp.state[logical] != basic || logical == j {
			u[i] = factor * lp.rho.value[i] * lp.a.perUnit[logical]
		}
	}
}

type checkpoint struct {
	position
	edition                 int
	costs                   []float64
	newCosts                bool
	columnBounds, rowBounds []bounds
}

// Save records the bounds, the basis with its factors, and the last answer.
func (lp *LP) Save() {
	lp.prepare()
	if lp.saved == nil {
		lp.saved = new(checkpoint)
	}
	c := lp.saved
	c.copyFrom(&lp.position)
	c.edition, c.newCosts = lp.edition, lp.newCosts
	assign(&c.costs, lp.costs)
	assign(&c.columnBounds, lp.columnBounds)
	assign(&c.rowBounds, lp.rowBounds)
}

// Restore returns to what Save last recorded, as often as it is called. It
// does not undo changes of costs or coefficients, and needs the rows that were
// saved to have kept their indices.
func (lp *LP) Restore() {
	c := lp.saved
	copy(lp.columnBounds, c.columnBounds)
	copy(lp.rowBounds, c.rowBounds)
	if c.edition != lp.edition {
		lp.SetBasis(&Basis{columns: len(c.costs), states: c.state})
		lp.answer.copyFrom(&c.answer)
		return
	}
	lp.copyFrom(&c.position)
	lp.newCosts = c.newCosts
	if !slices.Equal(lp.costs, c.costs) {
		lp.dualsExact, lp.newCosts = false, true
	}
}

// Prices adds to y the multipliers that give each basic column the reduced cost -costs[j],
// and leave the basic rows without any.
func (lp *LP) Prices(y []float64, costs []Entry) {
	lp.prepare()
	v := &lp.spare
	v.clear()
	byColumn := lp.sums.value
	for _, c := range costs {
		byColumn[c.Column] = c.Value * lp.a.unit[c.Column]
	}
	largest := 0.0
	for p, j := range lp.head {
		v.value[p] = byColumn[j]
		largest = larger(largest, math.Abs(byColumn[j]))
	}
	for _, c := range costs {
		byColumn[c.Column] = 0
	}
	if largest == 0 {
		return
	}
	for p := range lp.head { // or the solve would drop small costs as noise
		v.value[p] /= largest
	}
	v.reindex()
	lp.factors.solveTransposed(v)
	for _, i := range v.index {
		if logical := lp.n + int(i); lp.state[logical] != basic {
			y[i] += largest * v.value[i] * lp.a.perUnit[logical]
		}
	}
}

// RowScale returns the size of row i's coefficients at the last solve, with the columns in their scaled units.
func (lp *LP) RowScale(i int) float64 { return lp.a.unit[lp.n+i] }

// SetBasic makes the columns and rows that the functions accept basic. The next solve repairs what is not a basis.
func (lp *LP) SetBasic(column, row func(int) bool) {
	lp.SetBasis(nil)
	for j := range lp.n {
		if column(j) {
			lp.state[j] = basic
		}
	}
	for i := range lp.m {
		if !row(i) {
			lp.state[lp.n+i] = atZero
		}
	}
}
