package bytecode

import (
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// A polynomial's variables are numbered in five ranges. Numbers below
// FirstParameter index the Variables of the Model or Problem that holds it.
const (
	FirstParameter = 1 << 20 // plus Parameter.First plus the element's index
	FirstSlot      = 2 << 20 // plus an index into Extension.Slots
	FirstRival     = 3 << 20 // plus a follower variable's number: its value in the rival reply z
	// LeadingMultiplier is μ₀ of the Conditions that hold it. FirstMultiplier, plus the index of a lower constraint, is that one's.
	LeadingMultiplier = 4 << 20
	FirstMultiplier   = LeadingMultiplier + 1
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
	// Followers is filled if there are several lower blocks, or one with a name.
	// With several, Lower has everybody's constraints and a zero objective.
	// Players gives every case in one form.
	Followers []Player
	ForAll    []ForAll // further constraints of the upper level
}

// Player is one follower. It takes the other followers' variables as fixed.
type Player struct {
	Name        string // empty for a lower block without one
	Variables   []int  // those it chooses, in rising order
	Maximize    bool
	Objective   poly.Poly
	Constraints []int // indices into Model.Lower.Constraints, in rising order
}

// Players returns the followers: none in a single-level model.
func (m *Model) Players() []Player {
	if len(m.Followers) > 0 {
		return m.Followers
	}
	only := Player{Maximize: m.Lower.Maximize, Objective: m.Lower.Objective}
	for i, v := range m.Variables {
		if v.Role == Follower {
			only.Variables = append(only.Variables, i)
		}
	}
	if len(only.Variables) == 0 {
		return nil
	}
	for j := range m.Lower.Constraints {
		only.Constraints = append(only.Constraints, j)
	}
	return []Player{only}
}

// BeyondArticle names what the model has that the article's method has no
// place for, such as "integer variables". It is empty if there is nothing.
func (m *Model) BeyondArticle() string {
	switch {
	case slices.ContainsFunc(m.Variables, func(v Variable) bool { return v.Integer }):
		return "integer variables"
	case len(m.Followers) > 1:
		return "several followers"
	case len(m.ForAll) > 0:
		return "for-all constraints"
	case slices.ContainsFunc(m.Variables, func(v Variable) bool { return v.Lifted }):
		return "functions that are not polynomials"
	}
	return ""
}

// ForAll demands Body at every value of Variables that meets Where.
// Both may also use whatever an upper constraint may.
type ForAll struct {
	Variables []int        // of Role Local, in rising order
	Where     []Constraint // bounds included
	Body      []Constraint
	Position  Position
}

// Symbol is a declared scalar, vector or matrix: Variables[First : First+Len].
type Symbol struct {
	Name       string
	First, Len int
	Vector     bool // for a matrix too
	Position   Position
	Columns    int // of a matrix, whose variables lie by rows; else 0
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
	Local                // ranged over by a ForAll; in no Symbol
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
	// Integer says that it takes whole values only.
	Integer bool
	// Lifted says that the compiler made it for an algebraic function, which is
	// its Name, such as "sqrt(x + 1)". It is in no Symbol. Constraints of its own
	// level, after the author's, tie it to the function's arguments.
	Lifted bool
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
