// Package proof checks a certificate of blv against a model.
//
// It computes in exact rationals, does no search, imports only the standard
// library and shares no code with the solver. docs/certificates.md specifies the
// file and says why each rule is sound. To read the code, start at [Verify] and
// follow file.go, section.go and rules.go.
package proof

import (
	"context"
	"fmt"
	"io"
	"math/big"
)

// Model is a problem expanded to polynomials, with its parameters given their values.
type Model struct {
	Objective   Objective
	Variables   []Variable
	Constraints []Constraint
	Followers   []Objective
	ForAlls     []ForAll
	Prices      []Price
}

// Objective is what the leader or a follower minimizes, or maximizes.
type Objective struct {
	Maximize bool
	Poly     []Term
}

// Term is a coefficient times variables, which count from 0. A power repeats its variable.
type Term struct {
	Coefficient *big.Rat
	Variables   []int
}

// The owners of variables and constraints, besides the followers, which count from 0.
const (
	Leader = -1
	Local  = -2 // a variable that a ForAll ranges over
)

// Variable is one scalar unknown. Its name serves only in messages.
type Variable struct {
	Name    string
	Owner   int
	Integer bool
}

// Constraint is Poly ≥ 0, or Poly = 0. In a ForAll its Owner is ignored.
type Constraint struct {
	Poly     []Term
	Equality bool
	Owner    int
}

// ForAll demands Body at every value of Variables that meets Where.
type ForAll struct {
	Variables   []int
	Where, Body []Constraint
}

// Price makes a variable of the leader the multiplier of a follower's constraint.
type Price struct{ Variable, Constraint int }

// Report is what a certificate establishes. A number that it does not give is nil.
type Report struct {
	// Status is optimal, feasible, infeasible, unbounded or unknown.
	Status string
	// Bound and Objective are in the model's own sense. Under optimal they are within Gap × max(1, |Objective|).
	Bound, Objective, Gap *big.Rat
	// Violation is the most by which the point fails a constraint, over the greater of 1 and the size of its terms.
	Violation *big.Rat
	// LowerGap is the most that any follower could still gain at the point.
	LowerGap *big.Rat
	// Exact says that Violation and LowerGap are both zero.
	Exact bool
	// Assumptions are bounds on variables that the proof takes for granted.
	Assumptions []string
	// Steps counts the uses of rules.
	Steps int
}

// Error says where and why a certificate is refused.
type Error struct {
	Line int // from 1
	// Rule is empty unless the line is a step, and then Step is its id.
	Rule   string
	Step   int
	Reason string
}

func (e *Error) Error() string {
	if e.Rule == "" {
		return fmt.Sprintf("line %d: %s", e.Line, e.Reason)
	}
	return fmt.Sprintf("line %d: step %d (%s): %s", e.Line, e.Step, e.Rule, e.Reason)
}

// The limits past which a certificate is refused.
const (
	maxLineBytes   = 1 << 28
	maxNumberBytes = 20_000  // of a number in the file, and the size of its exponent
	maxBits        = 1 << 20 // of a number that is computed
	maxDegree      = 1000
	maxProducts    = 1 << 22 // of terms, in one product of polynomials
	maxIndex       = 1 << 30 // of a variable, a fact or a constraint
	maxGramOrder   = 1 << 12 // its rows, and its basis
	maxGramEntry   = 1 << 53
)

// Verify checks a certificate, which may be gzipped, on all cores. It returns
// an [*Error] for the first line that fails, or if the claim does not follow.
func Verify(ctx context.Context, model *Model, certificate io.Reader) (*Report, error) {
	var f file
	if reason := attempt(func() { f.model = statementOf(model) }); reason != "" {
		return nil, fmt.Errorf("the model cannot be checked: %s", reason)
	}
	if err := f.read(ctx, certificate); err != nil {
		return nil, err
	}
	return &f.report, nil
}

// refusal unwinds the check of one line, so that arithmetic and rules need not pass errors along.
type refusal string

func refuse(format string, args ...any) { panic(refusal(fmt.Sprintf(format, args...))) }

// require refuses with the reason unless the condition holds.
func require(condition bool, reason string) {
	if !condition {
		panic(refusal(reason))
	}
}

// attempt returns the reason for which check refused, or "" if it did not.
func attempt(check func()) (reason refusal) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case refusal:
			reason = cause
		default:
			panic(cause)
		}
	}()
	check()
	return ""
}
