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
	Parameters  []string       `json:"parameters"`
	Parts       int            `json:"parts"`
	Groups      int            `json:"groups"`
	Irregular   int            `json:"irregular_groups"`
	Expressions int            `json:"multiplier_expressions"`
	Kept        int            `json:"kept_multipliers"`
	Extensions  map[string]int `json:"extensions"` // groups of each kind
	Order       int            `json:"order"`      // the highest starting order of a part
}

// Size describes one level of the model.
type Size struct {
	Variables    int `json:"variables"`
	Inequalities int `json:"inequalities"`
	Equalities   int `json:"equalities"`
	Degree       int `json:"degree"`
}

// Summary returns the view that is shown by default.
func (s *Subject) Summary() Summary {
	model := &s.Program.Model
	view := Summary{
		Method: s.Options.Method, Parts: len(s.all), Extensions: map[string]int{},
		Upper: newSize(model, model.Upper, bytecode.Leader), Lower: newSize(model, model.Lower, bytecode.Follower),
		Parameters: mapped(model.Parameters, func(p bytecode.Parameter) string { return p.Name }),
	}
	for _, p := range s.parts {
		view.Order, view.Groups = max(view.Order, p.Relaxed.Order), view.Groups+len(p.Groups)
		for _, g := range p.Groups {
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
	extensions := mapped(slices.Sorted(maps.Keys(s.Extensions)), func(kind string) string {
		return fmt.Sprintf("%s (%s)", kind, plural(s.Extensions[kind], "group"))
	})
	return typeset.Document{
		typeset.Heading{Title: "Summary"},
		typeset.Table{
			Header: typeset.Cells("level", "variables", "inequalities", "equalities", "degree"),
			Rows:   [][]typeset.Line{s.Upper.row("upper"), s.Lower.row("lower")},
		},
		typeset.Table{Rows: [][]typeset.Line{
			typeset.Cells("parameters", briefList(s.Parameters)),
			typeset.Cells("method", string(s.Method)),
			typeset.Cells("independent parts", strconv.Itoa(s.Parts)),
			typeset.Cells("follower's groups", strconv.Itoa(s.Groups)),
			typeset.Cells("KKT at every minimizer", fmt.Sprintf("proved in %d of %s", s.Groups-s.Irregular, plural(s.Groups, "group"))),
			typeset.Cells("multipliers", fmt.Sprintf("%d with an expression, %d kept as variables", s.Expressions, s.Kept)),
			typeset.Cells("extension", briefList(extensions)),
			typeset.Cells("order", fmt.Sprintf("%d or more", s.Order)),
		}},
		sentence("For more, show one of: model, multipliers, kkt, extension, relaxation, bytecode, trace."),
	}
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
