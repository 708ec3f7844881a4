package inspect

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// A block is given entry by entry if it has at most so many rows, and so many terms in all.
const maxShownRows, maxShownTerms = 15, 250

// Relaxation is a runtime.Relaxation with names.
type Relaxation struct {
	Presolve
	Kind runtime.Kind `json:"kind"`
	// Solved says that a solve runs this very relaxation at the piece.
	Solved    bool        `json:"solved"`
	Notes     []string    `json:"notes"`
	Piece     int         `json:"piece"`
	Order     int         `json:"order"`
	Loop      int         `json:"loop"`
	Moments   int         `json:"moments"`
	Objective Polynomial  `json:"objective"`
	Offset    float64     `json:"offset"`
	Scale     float64     `json:"scale"`
	Ideal     []Generator `json:"ideal"`
	Module    []Generator `json:"module"`
	Scaling   []Scaling   `json:"scaling"`
	// Removed are the part's variables that the run found fixed, or solved for from a linear equation.
	Removed []string `json:"removed"`

	searched    bool
	scope       scope
	multipliers bool // some of its variables are
	method      runtime.Method
}

// Generator is a member of the ideal or the quadratic module.
type Generator struct {
	Name       string     `json:"name"`
	Polynomial Polynomial `json:"polynomial"`
	Size       int        `json:"size"` // of the block, or the count of the ideal's rows
	Basis      []string   `json:"basis"`
	Matrix     [][]string `json:"matrix,omitempty"` // a small block, entry by entry

	basis   []typeset.Line
	entries [][]typeset.Line
}

// Scaling says that the SDP's variable is (Variable - Centre)/Radius.
type Scaling struct {
	Variable string  `json:"variable"`
	Centre   float64 `json:"centre"`
	Radius   float64 `json:"radius"`
	Ranged   bool    `json:"ranged"`
	// StandsFor is the product or sum that a linear program replaces by the variable.
	StandsFor string `json:"stands_for,omitempty"`
}

// at returns the variable's value where the SDP's is t, less the margin that keeps a range safe from rounding.
func (s Scaling) at(t float64) float64 {
	const margin = 1e-12
	if value := s.Centre + t*s.Radius; math.Abs(value) > margin*s.Radius {
		return value
	}
	return 0
}

// relaxed is a part's relaxation, with the cuts of so many loops.
type relaxed struct {
	*runtime.Relaxation
	loop int
}

// relax builds the selected relaxation of some parts. A part that
// ends before the selected loop gives its last, as long as another reaches it.
func (s *Subject) relax(ctx context.Context, parts []int) ([]relaxed, error) {
	relaxer, err := runtime.NewRelaxer(s.Program, s.Options)
	if err != nil {
		return nil, err
	}
	var relaxations []relaxed
	last := 0
	for _, index := range parts {
		chosen := runtime.Selection{Part: index, Order: s.selection.Order, Loop: s.selection.Loop, Searched: s.selection.Searched, Piece: s.selection.Piece}
		r, err := relaxer.Relax(ctx, chosen)
		if early, ok := errors.AsType[*runtime.LoopError](err); ok {
			chosen.Loop = early.Last
			r, err = relaxer.Relax(ctx, chosen)
		}
		if err != nil && len(s.selected) > 1 {
			err = fmt.Errorf("part %d of %d: %w (--part takes one part alone)", index+1, len(s.problems), err)
		}
		if err != nil {
			return nil, err
		}
		relaxations, last = append(relaxations, relaxed{r, chosen.Loop}), max(last, chosen.Loop)
	}
	if last < s.selection.Loop {
		return nil, &runtime.LoopError{Requested: s.selection.Loop, Last: last}
	}
	return relaxations, nil
}

// Relaxation returns the view of the generators, bases and blocks.
func (s *Subject) Relaxation(ctx context.Context) (Sections[Relaxation], error) {
	// A part that is not shown matters only if it may be the one that reaches the selected loop.
	relaxations, err := s.relax(ctx, first(s.selected, maxParts, s.selection.Whole || s.selection.Loop > 0))
	if err != nil {
		return Sections[Relaxation]{}, err
	}
	title := "The relaxation"
	if !slices.ContainsFunc(relaxations, func(r relaxed) bool { return r.Kind != runtime.MomentRelaxation }) {
		title = "The moment relaxation"
	}
	return newSections(s, title, func(p part) Relaxation {
		return s.relaxation(p, relaxations[p.index-s.selected[0]])
	}), nil
}

// multiplierNames maps the runtime's name for each multiplier that it may keep as a variable to the one shown.
// The search numbers the constraints as the model does.
func (p part) multiplierNames() map[string]string {
	names, lower := map[string]string{"mu_0": p.letter("μ") + "[0]"}, p.model.Lower
	if p.method == runtime.Plain {
		lower = p.Lower
	}
	for j, c := range lower.Constraints {
		name := cmp.Or(solving.Label(c), fmt.Sprint("g", j+1))
		names["mu_"+name], names["nu_"+name] = fmt.Sprintf("%s[%d]", p.letter("μ"), j+1), fmt.Sprintf("%s[%d]", p.letter("ν"), j+1)
	}
	for _, v := range p.Variables {
		delete(names, v.Name)
	}
	return names
}

func (s *Subject) relaxation(p part, r relaxed) Relaxation {
	multipliers := p.multiplierNames()
	shown := func(v runtime.ScaledVariable) string { return cmp.Or(multipliers[v.Name], v.Name) }
	p.scope = p.ofRun()
	names := scope{p.notation, func(v int) string { return shown(r.Variables[v]) }, p.style}
	generator := func(g runtime.Generator) Generator {
		p := names.computed(g.Poly)
		basis := mapped(g.Basis, p.algebra().Monomial)
		texts := mapped(mapped(g.Basis, p.forPrograms().Monomial), typeset.Line.String)
		return Generator{Name: g.Name, Polynomial: p, Size: len(basis), Basis: texts, basis: basis}
	}
	return Relaxation{
		Kind: r.Kind, Solved: r.Solved, Notes: r.Notes, Piece: s.selection.Piece, method: p.method, searched: s.selection.Searched,
		Presolve: s.presolve(p), Order: r.Order, Loop: r.loop, Moments: len(r.Moments),
		Objective: names.computed(r.Objective), Offset: r.Offset, Scale: r.Scale,
		Ideal: mapped(r.Ideal, generator),
		Module: mapped(r.Module, func(g runtime.Generator) Generator {
			view := generator(g)
			view.entries = localizing(view.Polynomial.algebra(), g)
			view.Matrix = mapped(localizing(view.Polynomial.forPrograms(), g), func(row []typeset.Line) []string { return mapped(row, typeset.Line.String) })
			return view
		}),
		Scaling: mapped(r.Variables, func(v runtime.ScaledVariable) Scaling {
			return Scaling{shown(v), v.Centre, v.Radius, v.Ranged, v.StandsFor}
		}),
		Removed: append([]string{}, r.Removed...),
		scope:   names, multipliers: slices.ContainsFunc(r.Variables, func(v runtime.ScaledVariable) bool { return shown(v) != v.Name }),
	}
}

// localizing returns the matrix ⟨g·a·b⟩ for a and b in the basis, or nil if it is large.
func localizing(algebra typeset.Algebra, g runtime.Generator) [][]typeset.Line {
	if n := len(g.Basis); n > maxShownRows || n*n*len(g.Poly.Terms()) > maxShownTerms {
		return nil
	}
	return mapped(g.Basis, func(a poly.Monomial) []typeset.Line {
		return mapped(g.Basis, func(b poly.Monomial) typeset.Line {
			return moments(algebra, g.Poly.MulTerm(poly.Term{Coefficient: poly.Int(1), Monomial: a.Mul(b)}))
		})
	})
}

// moments sets a polynomial with each monomial as its moment.
func moments(algebra typeset.Algebra, of poly.Poly) typeset.Line {
	return algebra.Sum(of, func(m poly.Monomial) typeset.Line { return typeset.Angles.Around(algebra.Monomial(m)) })
}
