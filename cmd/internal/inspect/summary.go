package inspect

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
)

// Summary is the program in one screen, whatever its size.
type Summary struct {
	Method      runtime.Method `json:"method"`
	Upper       Size           `json:"upper"`
	Lower       Size           `json:"lower"`
	Followers   int            `json:"followers"`
	ForAll      int            `json:"for_all"`
	Parameters  []string       `json:"parameters"`
	Parts       int            `json:"parts"`
	Groups      int            `json:"groups"`
	Irregular   int            `json:"irregular_groups"`
	Expressions int            `json:"multiplier_expressions"`
	Kept        int            `json:"kept_multipliers"`
	Extensions  map[string]int `json:"extensions"` // groups of each kind
	Order       int            `json:"order"`      // the highest starting order of a part

	derived bool
}

// Size describes one level of the model.
type Size struct {
	Variables    int `json:"variables"`
	Inequalities int `json:"inequalities"`
	Equalities   int `json:"equalities"`
	Degree       int `json:"degree"`
	Integers     int `json:"integers"` // among Variables
	Lifted       int `json:"lifted"`   // likewise: those for algebraic terms
}

// Summary returns the view that is shown by default.
func (s *Subject) Summary() Summary {
	model := &s.Program.Model
	view := Summary{
		Method: s.Options.Method, Parts: len(s.problems), Extensions: map[string]int{},
		Upper: newSize(model, model.Upper, bytecode.Leader), Lower: newSize(model, model.Lower, bytecode.Follower),
		derived: s.derived(), Followers: len(model.Players()), ForAll: len(model.ForAll),
		Parameters: mapped(model.Parameters, func(p bytecode.Parameter) string { return p.Name }),
	}
	for _, follower := range model.Followers {
		view.Lower.Degree = max(view.Lower.Degree, follower.Objective.DegreeIn(isVariable))
	}
	for _, index := range s.selected {
		p := &s.problems[index]
		view.Order, view.Groups = max(view.Order, p.Relaxed.Order), view.Groups+len(p.Groups)
		for _, g := range p.Groups {
			if anyInteger(p, g.Variables) {
				g.Regular, g.Multipliers = false, nil
			}
			view.Expressions += len(g.Multipliers)
			view.Kept += len(g.Constraints) - len(g.Multipliers)
			if !g.Regular {
				view.Irregular++
			}
		}
		for _, kind := range p.Extension.Kinds {
			view.Extensions[kind]++
		}
	}
	return view
}

func newSize(model *bytecode.Model, level bytecode.Level, role bytecode.Role) Size {
	size := Size{Variables: len(withRole(model.Variables, role)), Degree: level.Objective.DegreeIn(isVariable)}
	for _, v := range model.Variables {
		if v.Role == role && v.Integer {
			size.Integers++
		}
		if v.Role == role && v.Lifted {
			size.Lifted++
		}
	}
	for _, c := range level.Constraints {
		size.Degree = max(size.Degree, c.Poly.DegreeIn(isVariable))
		if c.Equality {
			size.Equalities++
		} else {
			size.Inequalities++
		}
	}
	return size
}

func (s Size) row(title string) []typeset.Line {
	return append(typeset.Cells(title), mapped([]int{s.Variables, s.Inequalities, s.Equalities, s.Degree}, typeset.Int)...)
}

// Document sets the view.
func (s Summary) Document() typeset.Document {
	facts := append(s.features(), typeset.Cells("parameters", briefList(s.Parameters)), typeset.Cells("method", string(s.Method)))
	if s.derived {
		facts = append(facts, s.derivations()...)
	}
	return typeset.Document{
		typeset.Heading{Title: "Summary"},
		typeset.Table{
			Header: typeset.Cells("level", "variables", "inequalities", "equalities", "degree"),
			Rows:   [][]typeset.Line{s.Upper.row("upper"), s.Lower.row("lower")},
		},
		typeset.Table{Rows: facts},
		sentence("For more, show one of: model, expanded, multipliers, kkt, extension, relaxation, bytecode, trace."),
	}
}

func (s Summary) derivations() [][]typeset.Line {
	extensions := mapped(slices.Sorted(maps.Keys(s.Extensions)), func(kind string) string {
		return fmt.Sprintf("%s (%s)", kind, plural(s.Extensions[kind], "group"))
	})
	return [][]typeset.Line{
		typeset.Cells("independent parts", strconv.Itoa(s.Parts)),
		typeset.Cells("follower's groups", strconv.Itoa(s.Groups)),
		typeset.Cells("KKT at every minimizer", fmt.Sprintf("proved in %d of %s", s.Groups-s.Irregular, plural(s.Groups, "group"))),
		typeset.Cells("multipliers", fmt.Sprintf("%d with an expression, %d kept as variables", s.Expressions, s.Kept)),
		typeset.Cells("extension", briefList(extensions)),
		typeset.Cells("order", fmt.Sprintf("%d or more", s.Order)),
	}
}

// features has a row for each thing beyond real polynomials and one follower that the model has.
func (s Summary) features() (rows [][]typeset.Line) {
	byLevel := func(title string, upper, lower int) {
		if upper+lower > 0 {
			rows = append(rows, typeset.Cells(title, fmt.Sprintf("%d upper, %d lower", upper, lower)))
		}
	}
	byLevel("integer variables", s.Upper.Integers, s.Lower.Integers)
	byLevel("algebraic terms", s.Upper.Lifted, s.Lower.Lifted)
	if s.Followers > 1 {
		rows = append(rows, typeset.Cells("followers", strconv.Itoa(s.Followers)))
	}
	if s.ForAll > 0 {
		rows = append(rows, typeset.Cells("for-all constraints", strconv.Itoa(s.ForAll)))
	}
	return rows
}

func briefList(items []string) string {
	const most = 12
	switch {
	case len(items) == 0:
		return "none"
	case len(items) > most:
		return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
	}
	return strings.Join(items, ", ")
}
