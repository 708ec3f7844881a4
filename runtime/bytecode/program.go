// Package bytecode is the compiled form of a model: its types, its file
// format, a verifier and a disassembler.
//
// A program is tables of exact polynomials, and routines that assemble
// relaxations from them. Everything in it holds for every value of the
// parameters. Polynomials keep the author's units; the runtime scales them.
package bytecode

import "github.com/blv-lang/blv/runtime/bytecode/poly"

// Program is a compiled model.
type Program struct {
	Model Model
	// Article is the whole model in the article's formulation, which the plain
	// method runs. It is nil if the model is BeyondArticle, or the compiler was told to leave it out.
	Article *Problem
	// Parts are independent problems whose optima add up to the model's. The
	// search takes advice from them: a change of variables, extensions and
	// multiplier expressions. There are none for several followers or a ForAll.
	Parts []Problem
	// Conditions is Model.Conditions(). It is nil in a program of format 1, for which the runtime derives them.
	Conditions []Conditions
	// Sources are the text of the model, then of each .blv file that it imports.
	// They are for showing the model as it was written. Nothing that runs reads them, and they may be missing.
	Sources []string
}

// Problem is a presolved bilevel problem over variables of its own. Both levels
// minimize, and every lower constraint has a follower variable or is priced.
// Nothing that a Dual's value depends on is rescaled, merged or eliminated.
type Problem struct {
	Variables []Variable
	// Definitions give each variable in terms of the model's variables.
	Definitions []poly.Poly
	// Shares lead back: a model's variable is the sum of its shares in all parts.
	Shares       []Share
	Upper, Lower Level
	Groups       []Group
	Extension    Extension
	Relaxed      Routine // assembles (P_k)
	Check        Routine // assembles (Q_k), once the leader's variables are fixed
}

// Share is what a problem adds to one of the model's variables.
type Share struct {
	Variable int
	Value    poly.Poly
}

// Group is a set of follower variables and all the lower constraints on them.
// The groups partition both; a variable in no constraint is a group alone.
type Group struct {
	Variables, Constraints []int
	// Regular says that every minimizer is proved to be a KKT point in this group.
	Regular bool
	// Multipliers has one entry for each constraint, or none if they are kept as variables.
	Multipliers []Multiplier
	// Method says how the multipliers were derived, or why they are kept.
	Method string
}

// Multiplier is the expression λ = Phi/D, from one row of W·G = diag(d). G has
// a row for each variable of the group, then one for each of its constraints.
type Multiplier struct {
	W      []poly.Poly
	D, Phi poly.Poly
	Sign   Sign
	Why    string // the argument for Sign
}

// Sign is what is proved of a denominator on U.
type Sign uint8

// The signs.
const (
	Unsigned Sign = iota
	Nonnegative
	Positive
)

// Extension is the template of a polynomial extension q of a rival reply z.
// With its slots filled from (x, y, z), q(x, y) = z there, and the cut is
// f(x, q) - f(x, y) ≥ 0.
type Extension struct {
	Kinds []string // the closed form of each group: "constant", "box", "simplex", "none", …
	Slots []Slot
	// Q has an entry for each follower variable in rising order, in variables,
	// parameters and slots. Where no closed form applies it is the constant z.
	Q []poly.Poly
	// Guards, in slots alone, must all be nonnegative for the template to hold.
	Guards []poly.Poly
	// Unproved lists the lower constraints that q is not known to satisfy on all of U.
	Unproved []int
}

// Slot is a number filled by the runtime: the Root-th root of Numerator/Denominator,
// or Default where the denominator vanishes, clamped to [Lo, Hi] where those are
// given. Both polynomials may use variables, parameters, the rival and earlier slots.
type Slot struct {
	Name                   string
	Numerator, Denominator poly.Poly
	Root                   int // at least 1
	Default                poly.Rat
	Lo, Hi                 *poly.Rat
	// Group is the group whose template it is part of. A guard belongs to the group of its slots.
	Group int
}

// Routine assembles a moment relaxation, at its own order or any higher one.
type Routine struct {
	Order int
	Code  []Instruction
}

// Opcode says what an instruction does.
type Opcode uint8

// The opcodes. Their numbers are part of the file format.
const (
	// OpBasis makes the monomials in Variables, up to the order, the basis.
	OpBasis Opcode = iota + 1
	// OpMoment adds the moment block.
	OpMoment
	// OpLocalize adds the localizing block of Poly ≥ 0.
	OpLocalize
	// OpIdeal adds the rows of Poly = 0.
	OpIdeal
	// OpStationary adds the optimality conditions of Group, with its multipliers as variables.
	OpStationary
	// OpCuts adds a localizing block for each cut made so far.
	OpCuts
	// OpMinimize makes Poly the objective.
	OpMinimize
)

// Instruction is an opcode with the operands that it uses.
type Instruction struct {
	Op        Opcode
	Variables []int
	Poly      poly.Poly
	Group     int
	// Degree is the truncation: the degree of a block's basis, or of the
	// monomials that multiply an ideal's generator, at the routine's order.
	// It is negative for an implied generator that only higher orders reach.
	Degree int
	Origin Origin
	Index  int // of the constraint or, for FromStationarity, of the variable
}

// Origin says where a generator comes from.
type Origin uint8

// The origins. Those from FromStationarity on make up the KKT set K.
const (
	FromUpper Origin = iota
	FromLower
	FromStationarity
	FromSign            // φ ≥ 0
	FromComplementarity // φ·g = 0
)
