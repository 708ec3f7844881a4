package inspect

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/blv-lang/blv/cmd/internal/inspect/written"
	"github.com/blv-lang/blv/cmd/internal/typeset"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// notation is how all pages of one model write its names.
type notation struct {
	model    *bytecode.Model
	declared map[string]bool   // the variables and parameters, as they print
	lifted   map[string]string // from the term that names a lifted variable, to "τ[3]"
	// shortened puts those letters for the terms in a text.
	shortened func() *strings.Replacer
}

func newNotation(model *bytecode.Model) *notation {
	n := &notation{model: model, declared: map[string]bool{}, lifted: map[string]string{}}
	for _, symbol := range model.Symbols {
		n.declared[typeset.Letters(symbol.Name)] = true
	}
	for _, p := range model.Parameters {
		n.declared[typeset.Letters(p.Name)] = true
	}
	for _, v := range model.Variables {
		if v.Lifted {
			n.lifted[v.Name] = fmt.Sprintf("%s[%d]", n.letter("τ"), len(n.lifted)+1)
		}
	}
	n.shortened = sync.OnceValue(func() *strings.Replacer {
		var pairs []string
		for _, term := range slices.SortedFunc(maps.Keys(n.lifted), func(a, b string) int { return len(b) - len(a) }) {
			pairs = append(pairs, term, n.lifted[term])
		}
		return strings.NewReplacer(pairs...)
	})
	return n
}

// letter returns one of the article's letters, with a prime if the author has taken it.
func (n *notation) letter(letter string) string {
	if n.taken(letter) {
		return letter + "′"
	}
	return letter
}

// taken reports whether the model has a variable or a parameter that prints as the name does.
func (n *notation) taken(name string) bool { return n.declared[typeset.Letters(name)] }

func (n *notation) symbol(letter string) typeset.Line { return typeset.Symbol(n.letter(letter), "") }

// numbered is a letter with the index i, which counts from 0 and is shown from 1.
func (n *notation) numbered(letter string, i int) typeset.Line {
	return typeset.Symbol(n.letter(letter), strconv.Itoa(i+1))
}

// variable sets a variable's name. A multiplier and an algebraic term get a letter.
func (n *notation) variable(name string) typeset.Line {
	if label, ok := strings.CutPrefix(name, "dual("); ok && strings.HasSuffix(label, ")") {
		return n.price(strings.TrimSuffix(label, ")"))
	}
	return typeset.Name(cmp.Or(n.lifted[name], name))
}

// variables lists names, with dots for the middle of a long run of a vector's elements.
func (n *notation) variables(names []string) typeset.Line {
	const shortestRun = 5
	var items []typeset.Line
	for len(names) > 0 {
		run := 1
		for run < len(names) && follows(names[run-1], names[run]) {
			run++
		}
		if run < shortestRun {
			items = append(items, mapped(names[:run], n.variable)...)
		} else {
			items = append(items, n.variable(names[0]), typeset.Dots, n.variable(names[run-1]))
		}
		names = names[run:]
	}
	return typeset.Join(items, typeset.Comma)
}

// follows reports whether next is the element of a vector that comes after the named one.
func follows(name, next string) bool {
	stem, index, _ := strings.Cut(name, "[")
	i, err := strconv.Atoi(strings.TrimSuffix(index, "]"))
	return err == nil && next == fmt.Sprintf("%s[%d]", stem, i+1)
}

// price is the multiplier of a label, such as "balance" or "balance[2]".
func (n *notation) price(label string) typeset.Line {
	label, element, _ := strings.Cut(label, "[")
	price := typeset.Name(n.letter("λ")).Indexed(typeset.Upright(label))
	if number, err := strconv.Atoi(strings.TrimSuffix(element, "]")); err == nil {
		return price.Indexed(typeset.Int(number))
	}
	return price
}

// legend explains the letters that variable gives.
func (n *notation) legend() typeset.Document { return append(n.priceLegend(), n.termLegend()...) }

func (n *notation) priceLegend() typeset.Document {
	var labels []string
	for _, v := range n.model.Variables {
		if v.Role == bytecode.Dual && v.Prices >= 0 && v.Prices < len(n.model.Lower.Constraints) {
			labels = append(labels, n.model.Lower.Constraints[v.Prices].Label)
		}
	}
	switch labels = slices.Compact(labels); len(labels) {
	case 0:
		return nil
	case 1:
		return typeset.Document{sentence("Here {} is the follower's multiplier of the constraint ({}).", n.price(labels[0]), typeset.Words(labels[0]))}
	}
	return typeset.Document{sentence("Here {} are the follower's multipliers of the constraints with those labels.", typeset.Join(mapped(labels, n.price), typeset.Comma))}
}

func (n *notation) termLegend() typeset.Document {
	var terms typeset.Equations
	for _, v := range n.model.Variables {
		if !v.Lifted {
			continue
		}
		text, _, _ := strings.Cut(v.Name, "~") // which tells apart the copies of one term
		term := written.Formula(context.Background(), text, n.price)
		if term == nil { // a long term's name is cut short
			term = typeset.Words(text)
		}
		terms = append(terms, typeset.Equation{Left: n.variable(v.Name), Right: typeset.Cat(typeset.Words("for "), term)})
	}
	if terms == nil {
		return nil
	}
	return typeset.Document{sentence("The compiler puts a variable in place of each algebraic term:"), terms}
}

// numberStyle is decimals if the author writes any, and otherwise fractions. Without
// the source, a coefficient such as 3/10 is taken to have been written as a decimal.
func numberStyle(source *written.Model, model *bytecode.Model, parameters []poly.Rat) typeset.Style {
	decimal := func(r poly.Rat) bool {
		_, ends := r.Big().FloatPrec()
		return ends && !r.IsInt()
	}
	tenths := func(t poly.Term) bool {
		return decimal(t.Coefficient) && new(big.Int).Mod(t.Coefficient.Big().Denom(), big.NewInt(5)).Sign() == 0
	}
	if source != nil {
		if source.Decimals || !source.Divides && slices.ContainsFunc(parameters, decimal) {
			return typeset.Decimals
		}
		return typeset.Fractions
	}
	for _, level := range []bytecode.Level{model.Upper, model.Lower} {
		if slices.ContainsFunc(level.Objective.Terms(), tenths) ||
			slices.ContainsFunc(level.Constraints, func(c bytecode.Constraint) bool { return slices.ContainsFunc(c.Poly.Terms(), tenths) }) {
			return typeset.Decimals
		}
	}
	return typeset.Fractions
}
