// Package relax is the linear relaxation of a form at a node, and the proofs that its duals give.
package relax

import (
	"context"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/internal/columns/domain"
	"github.com/blv-lang/blv/runtime/internal/columns/form"
	"github.com/blv-lang/blv/runtime/internal/simplex"
)

// Relaxation is a linear program over a domain's hard bounds. It is not safe for concurrent use.
type Relaxation struct {
	LP     *simplex.LP
	Domain *domain.Domain
	// Rows has the form's rows, and then the cuts. Row i of the program is Rows[i].
	Rows []*form.Row
	// X has the last solution, by variable of the form.
	X      []float64
	Status simplex.Status

	fixed     int   // the number of the form's rows
	variables []int // by column
	columns   []int // by variable, or exact.None
	rowOf     []int // by slack variable
	entries   []simplex.Entry
	scratch
}

// New returns the relaxation of a domain's form. It minimizes the goal's slack, if there is a goal.
func New(d *domain.Domain) *Relaxation {
	f := d.Form
	r := &Relaxation{Domain: d, X: make([]float64, len(f.Box)), columns: slices.Repeat([]int{exact.None}, len(f.Box)), fixed: len(f.Rows)}
	for _, v := range columnsOf(f) {
		r.columns[v], r.variables = len(r.variables), append(r.variables, v)
	}
	r.LP = simplex.New(len(r.variables))
	r.Add(f.Rows...)
	r.rowOf = make([]int, len(f.Box))
	for i, row := range f.Rows {
		if row.Slack != exact.None {
			r.rowOf[row.Slack] = i
		}
	}
	if f.Goal != nil {
		r.SetCosts(f.Goal.Entries)
	}
	r.residuals, r.sizes = make([]float64, len(f.Box)), make([]float64, len(f.Box))
	return r
}

// columnsOf returns the variables that a form uses and that are not slacks.
func columnsOf(f *form.Form) (variables []int) {
	used := make([]bool, len(f.Box))
	for _, v := range slices.Concat(f.Integers, f.Columns) {
		used[v] = true
	}
	for _, p := range f.Products {
		used[p.Variable], used[p.Left], used[p.Right] = true, true, true
	}
	for _, p := range f.Pairs {
		used[p.Gaps[0].Side.Variable()], used[p.Gaps[1].Side.Variable()] = true, true
	}
	for _, row := range append(slices.Clip(f.Rows), f.Goal) {
		for i := 0; row != nil && i < len(row.Entries); i++ {
			used[row.Entries[i].Column] = true
		}
	}
	for _, row := range f.Rows {
		if row.Slack != exact.None {
			used[row.Slack] = false
		}
	}
	for v := range used {
		if used[v] {
			variables = append(variables, v)
		}
	}
	return variables
}

// Variables lists those that are columns of the program.
func (r *Relaxation) Variables() []int { return r.variables }

// Column returns a variable's column, or exact.None.
func (r *Relaxation) Column(v int) int { return r.columns[v] }

// SetCosts replaces the objective.
func (r *Relaxation) SetCosts(costs []simplex.Entry) {
	dense := make([]float64, len(r.variables))
	for _, c := range costs {
		dense[r.columns[c.Column]] += c.Value
	}
	for j, c := range dense {
		r.LP.SetCost(j, c)
	}
}

// Add appends rows.
func (r *Relaxation) Add(rows ...*form.Row) {
	for _, row := range rows {
		r.entries = r.entries[:0]
		for _, e := range row.Entries {
			r.entries = append(r.entries, simplex.Entry{Column: r.columns[e.Column], Value: e.Value})
		}
		hi := math.Inf(1)
		if row.Equality {
			hi = -row.Constant
		}
		r.LP.AddRow(r.entries, -row.Constant, hi)
	}
	r.Rows = append(r.Rows, rows...)
}

// Cuts returns the rows beyond the form's. The slice is the relaxation's own.
func (r *Relaxation) Cuts() []*form.Row { return r.Rows[r.fixed:] }

// DropSlackCuts removes the cuts that are basic and not tight at X.
func (r *Relaxation) DropSlackCuts() {
	kept := r.Rows[:0]
	r.LP.RemoveRows(func(i int) bool {
		row := r.Rows[i]
		if i >= r.fixed && r.LP.RowBasic(i) {
			if value, size := row.At(r.X); value > 1e-6*(1+size) {
				return true
			}
		}
		kept = append(kept, row)
		return false
	})
	r.Rows = kept
}

// Snapshot is a basis with the cuts that it has.
type Snapshot struct {
	basis *simplex.Basis
	cuts  []*form.Row
}

// Snapshot returns the current basis and cuts.
func (r *Relaxation) Snapshot() *Snapshot { return &Snapshot{r.LP.Basis(), slices.Clone(r.Cuts())} }

// Load returns to a snapshot, or to no cuts and no basis for nil. What follows does not depend on what came before.
func (r *Relaxation) Load(s *Snapshot) {
	if s == nil {
		s = &Snapshot{}
	}
	shared, cuts := 0, r.Cuts()
	for shared < min(len(cuts), len(s.cuts)) && cuts[shared] == s.cuts[shared] {
		shared++
	}
	r.Truncate(shared)
	r.Add(s.cuts[shared:]...)
	r.LP.SetBasis(s.basis)
}

// Solve solves the program within the domain's hard bounds, and sets X and Status.
func (r *Relaxation) Solve(ctx context.Context, limits simplex.Limits) simplex.Status {
	hard := r.Domain.Hard
	for j, v := range r.variables {
		lo, hi := meet(hard[form.Lower(v)], -hard[form.Upper(v)])
		r.LP.SetBounds(j, lo, hi)
	}
	for i, row := range r.Rows[:r.fixed] {
		if row.Slack != exact.None {
			lo, hi := meet(hard[form.Lower(row.Slack)], -hard[form.Upper(row.Slack)])
			r.LP.SetRowBounds(i, lo, hi)
		}
	}
	r.Status = r.LP.Solve(ctx, limits)
	r.expand(r.X, r.LP.X(), r.LP.RowValues())
	return r.Status
}

// meet mends bounds that cross by rounding. The domain reports any that cross by more.
func meet(lo, hi float64) (float64, float64) {
	if lo > hi {
		return hi, lo
	}
	return lo, hi
}

// Unlimited lets a solve run to its end.
var Unlimited = simplex.Limits{Cutoff: math.Inf(1)}

func (r *Relaxation) expand(x, columns, rows []float64) {
	for j, v := range r.variables {
		x[v] = columns[j]
	}
	for i, row := range r.Rows[:r.fixed] {
		if row.Slack != exact.None {
			x[row.Slack] = rows[i]
		}
	}
}

// Value returns the last solve's objective.
func (r *Relaxation) Value() float64 { return r.LP.Objective() }

// Restore returns to what LP.Save recorded, with its X.
func (r *Relaxation) Restore(status simplex.Status) {
	r.LP.Restore()
	r.Status = status
	r.expand(r.X, r.LP.X(), r.LP.RowValues())
}

// Advance moves X along the ray of an unbounded program, until it is far in every variable that the ray changes.
func (r *Relaxation) Advance() {
	ray, longest, size := make([]float64, len(r.X)), 0.0, 1.0
	for j, rate := range r.LP.Ray() {
		ray[r.variables[j]], longest, size = rate, max(longest, math.Abs(rate)), max(size, math.Abs(r.X[r.variables[j]]))
	}
	for _, row := range r.Rows[:r.fixed] {
		if row.Slack != exact.None {
			ray[row.Slack], _ = row.At(ray)
		}
	}
	for v, rate := range ray {
		if math.Abs(rate) > 1e-11*longest {
			r.X[v] += 100 * size * rate / longest
		}
	}
}

// Truncate keeps only the first so many cuts.
func (r *Relaxation) Truncate(cuts int) {
	if rows := r.fixed + cuts; rows < len(r.Rows) {
		r.LP.TruncateRows(rows)
		r.Rows = r.Rows[:rows]
	}
}

// ReducedCosts returns the rate at which the goal rises with each variable, slacks included, at an optimum.
func (r *Relaxation) ReducedCosts() []float64 {
	reduced := make([]float64, len(r.X))
	for _, e := range r.Domain.Form.Goal.Entries {
		reduced[e.Column] = e.Value
	}
	for i, y := range r.LP.Duals() {
		if y == 0 {
			continue
		}
		for _, e := range r.Rows[i].Entries {
			reduced[e.Column] -= y * e.Value
		}
		if slack := r.Rows[i].Slack; slack != exact.None {
			reduced[slack] = y
		}
	}
	return reduced
}

// Slack returns a share of the size of the last solve's value, or 0 if it has none.
func (r *Relaxation) Slack(share float64) float64 {
	if r.Status != simplex.Optimal {
		return 0
	}
	return share * (1 + math.Abs(r.Value()))
}

// Crash starts from a basis in which each equality has a column of its own, if one costs nothing and has room.
// Such a column is the multiplier of a bound, and acts as the slack of its stationarity.
func (r *Relaxation) Crash() {
	uses := make([]int, len(r.X))
	for _, row := range append(slices.Clip(r.Rows), r.Domain.Form.Goal) {
		for _, e := range row.Entries {
			uses[e.Column]++
		}
	}
	isBasic, isLeft := make([]bool, len(r.variables)), make([]bool, len(r.Rows))
	for i, row := range r.Rows {
		for k := 0; k < len(row.Entries) && row.Equality && row.Slack == exact.None && !isLeft[i]; k++ {
			if v := row.Entries[k].Column; uses[v] == 1 && math.IsInf(r.Domain.Hard[form.Upper(v)], -1) {
				isBasic[r.columns[v]], isLeft[i] = true, true
			}
		}
	}
	r.LP.SetBasic(func(j int) bool { return isBasic[j] }, func(i int) bool { return !isLeft[i] })
}
