package expand

import (
	"fmt"
	"slices"

	"github.com/blv-lang/blv/lang"
	"github.com/blv-lang/blv/runtime/bytecode/table"
)

// A datum is a scalar that is no number: a *text or a *sheet.
type datum interface {
	String() string
}

func datumValue(d datum) value { return value{rank: scalarRank, datum: d} }

// text is a quoted literal, or a cell of a table that holds no number.
type text struct {
	content string
	cell    *table.Cell // nil for a literal
}

func (t *text) String() string { return fmt.Sprintf("the text %.40q", t.content) }

// numeric returns v if all its entries are numbers.
func (e *expander) numeric(pos lang.Pos, v value) value {
	switch d := v.datum.(type) {
	case nil:
		return v
	case *sheet:
		return e.fail(pos, "a number is needed here, not "+d.String(), "take one of its columns: "+d.columnList())
	case *text:
		if d.cell != nil {
			_, err := d.cell.Number()
			return e.fail(pos, "a number is needed here: "+err.Error(), "mend the cell, or leave its row out with a condition")
		}
	}
	return e.fail(pos, "a number is needed here, not "+v.datum.String(),
		`text can be compared, looped over and passed to a def; indices are numbers, as in sum(x[i] for i in 1..n if name[i] == "north")`)
}

// unique returns the distinct entries of its arguments, in the order in which they first occur.
func (e *expander) unique(x *lang.Call) value {
	arguments, ok := e.arguments(x)
	distinct, seen := collector{e: e, failed: !ok}, map[string]bool{}
	var take func(pos lang.Pos, v value) bool
	take = func(pos lang.Pos, v value) bool {
		if v.rank != scalarRank {
			return !slices.ContainsFunc(v.items, func(item value) bool { return !take(pos, item) })
		}
		var key string
		if t, isText := v.datum.(*text); isText {
			key = `"` + t.content
		} else if c, ok := e.constantOf(pos, e.numeric(pos, v), asListed); ok {
			key = c.String()
		} else {
			return false
		}
		repeated := seen[key]
		seen[key] = true
		return e.spend(pos, termWork) && (repeated || distinct.add(pos, v))
	}
	for i, argument := range arguments {
		distinct.failed = distinct.failed || !take(x.Arguments[i].Pos(), argument)
	}
	return distinct.value()
}
