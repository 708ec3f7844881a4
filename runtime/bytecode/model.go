package bytecode

import "github.com/blv-lang/blv/runtime/bytecode/poly"

// A polynomial's variables are numbered in four ranges. Numbers below
// FirstParameter index the Variables of the Model or Problem that holds it.
const (
	FirstParameter = 1 << 20 // plus Parameter.First plus the element's index
	FirstSlot      = 2 << 20 // plus an index into Extension.Slots
	FirstRival     = 3 << 20 // plus a follower variable's number: its value in the rival reply z
)

// Position is a place in the source. File is empty for the model's own file.
type Position struct {
	File         string
	Line, Column int
}

// Model is the problem as its author wrote it, expanded to polynomials.
type Model struct {
	Comment    string // the comment that opens the source
	Symbols    []Symbol
	Parameters []Parameter
	Variables  []Variable
	Upper      Level
	Lower      Level // has no objective and no variables in a single-level model
	Supplied   []SuppliedRow
}

// Symbol is a declared scalar or vector: Variables[First : First+Len].
type Symbol struct {
	Name       string
	First, Len int
	Vector     bool
	Position   Position
}

// Parameter is data that may be set when running.
type Parameter struct {
	Name     string
	Shape    []int // empty for a scalar, {n} for a vector, {rows, columns} for a matrix
	First    int
	Default  []poly.Rat // by rows
	Position Position
}

// Role says who chooses a variable.
type Role uint8

// The roles.
const (
	Leader   Role = iota // part of x
	Follower             // part of y
	Dual                 // the multiplier of a lower constraint, as the upper level uses it
)

// Variable is one scalar unknown.
type Variable struct {
	Name string // such as "x[2]" or "dual(need)"
	Role Role
	// Lo and Hi hold on U for all parameter values, and are nil where unknown.
	// They are the scaling: the runtime tightens them and maps them to [-1, 1].
	// A Model leaves them nil, as its bounds are among its constraints.
	Lo, Hi *poly.Rat
	// Prices is, for a Dual, the index of its constraint in the lower level.
	Prices int
}

// Level is the leader's or the follower's own problem.
type Level struct {
	Maximize    bool // never in a Problem
	Objective   poly.Poly
	Constraints []Constraint // in source order, bounds included
}

// Constraint is Poly ≥ 0, or Poly = 0. Both a >= b and b <= a give a - b, and so does a == b.
type Constraint struct {
	Poly     poly.Poly
	Equality bool
	Label    string // may be empty
	Element  int    // from 1 within a label that stands for several constraints, else 0
	Position Position
}

// SuppliedRow is a row of W that the author gave for a lower constraint: an
// entry for each follower variable, then one for each lower constraint.
type SuppliedRow struct {
	Constraint int
	Entries    []poly.Poly
	Position   Position
}
