package lang

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2"
)

// forms shows how the statement that starts with each keyword is written.
var forms = map[string]string{
	"import":     `write import "costs.blv"`,
	"const":      "write const n = 3, or const c = [1, 2, 3]",
	"param":      "write param demand = 4, or param cost = [1, 2, 3]; the value is the default, and gives the shape",
	"let":        "write let margin = price - cost",
	"def":        "write def f(a, b) = a*b, or def f(a, b) { constraints }",
	"var":        "write var x, var x[3] or var x[2, 3]; then optionally integer or binary; then optionally in [lo, hi], >= lo or <= hi",
	"multiplier": "write multiplier label = [w1, w2, w3]",
	"minimize":   "write minimize and one expression; constraints go on the lines below",
	"maximize":   "write maximize and one expression; constraints go on the lines below",
	"for":        "a loop follows its constraint on the same line: x[i] >= 0 for i in 1..n; for every point of a set, write for all z in [0, 1] where ... { constraints }",
}

const (
	notAConstraint = "this is not a constraint: it has no relation"
	onePerLine     = `put each constraint on its own line, or separate them with ";"`
	relations      = "compare with <=, >= or =="
)

// explain turns the grammar's error into a mistake with a remedy.
func explain(err error, tokens []token) *mistake {
	if m, ok := errors.AsType[*mistake](err); ok {
		return m
	}
	unexpected, ok := errors.AsType[*participle.UnexpectedTokenError](err)
	if !ok {
		return &mistake{posOf(tokens[0]), err.Error(), ""}
	}
	t, at := unexpected.Unexpected, len(tokens)
	if !t.EOF() {
		at = slices.Index(tokens, t)
	}
	if m := cmp.Or(foreignSlip(tokens, at), commonSlip(tokens, at)); m != nil {
		return m
	}
	m := &mistake{pos: posOf(t), message: "unexpected " + quote(t.Value)}
	if t.EOF() {
		m.message = "the statement ends too soon, after " + quote(tokens[at-1].Value)
	}
	if first := tokens[0]; unexpected.Expect != "" && !is(first, "var", "for") {
		m.remedy = "expected " + unexpected.Expect
	} else if first.Type == keywordToken {
		m.remedy = forms[first.Value]
	}
	return m
}

// commonSlip recognises what was meant where tokens[at] is unexpected.
func commonSlip(tokens []token, at int) *mistake {
	first := tokens[0]
	if m := openingSlip(tokens, at); m != nil || at == 0 || at == len(tokens) {
		return m
	}
	before, t := tokens[at-1], tokens[at]
	slip := func(message, remedy string) *mistake { return &mistake{posOf(t), message, remedy} }
	inConstraint := first.Type != keywordToken && !insideBrackets(tokens[:at])
	switch {
	case isTightComma(tokens, at):
		return slip("a comma cannot stand in a number", commaRemedy(tokens, at))
	case t.Type == keywordToken && !endsOperand(before) && !is(before, "integer", "binary"):
		return keywordAsName(t)
	case is(first, "var") && at == 2, is(first, "for") && at == 1:
		return nil
	case endsOperand(before) && isAtom(t) && inList(tokens[:at]):
		return slip("a comma is missing before "+quote(t.Value), cellsRemedy+"; "+productRemedy(before, t))
	case endsOperand(before) && (isAtom(t) || is(t, "(")):
		return slip("an operator is missing before "+quote(t.Value), productRemedy(before, t))
	case is(t, ";"):
		return slip(`";" cannot stand inside brackets`, "separate items with commas, and write a matrix as [[1, 2], [3, 4]]")
	case is(t, ":") && is(first, "minimize", "maximize") && at == 2:
		return slip("an objective takes no label", "remove it")
	case is(t, ":") && inConstraint && !slices.ContainsFunc(tokens[:at], isRelation):
		return slip("a label is one plain name", "write cap: y[i] <= 1 for i in 1..n")
	case is(t, ":") && endsOperand(before):
		return slip(`unexpected ":"`, "write a range as 1..n")
	case is(t, ",") && inConstraint:
		return slip(`unexpected ","`, onePerLine)
	case is(t, "in") && inConstraint:
		return slip(`"in" belongs to a var or a for`, "write a constraint as lo <= x <= hi")
	}
	return nil
}

// openingSlip recognises the mistakes in how a statement starts.
func openingSlip(tokens []token, at int) *mistake {
	first := tokens[0]
	_, namesBlock := blockWords[strings.ToLower(first.Value)]
	switch {
	case at == 0 && startsWithOperator(tokens):
		return continuation(first)
	case is(first, "{"):
		return &mistake{posOf(first), `unexpected "{"`, "only upper, lower, def and for all take braces"}
	case len(tokens) == 1:
		return nil
	case first.Type == keywordToken && is(tokens[1], ":") && !is(first, "minimize", "maximize"):
		return keywordAsName(first)
	case namesBlock && (at == 1 || first.Type == labelToken && len(tokens) == 2):
		return missingBrace(first)
	case at != 1 || first.Type != nameToken:
		return nil
	case is(tokens[1], "{"):
		return &mistake{posOf(first), "unknown block " + quote(first.Value), `the blocks are "upper" and "lower"; an indexed constraint is cap: x[i] <= 1 for i in 1..n`}
	case tokens[1].Type == nameToken:
		return &mistake{
			posOf(first), quote(first.Value) + " is no keyword, and no operator follows it",
			"a statement is a constraint, or starts with var, minimize, maximize, subject to, let, const, param, def or import; " + productRemedy(first, tokens[1]),
		}
	}
	return nil
}

func keywordAsName(t token) *mistake {
	return &mistake{posOf(t), quote(t.Value) + " is a keyword, and cannot stand here", "if it is meant as a name, choose another"}
}

func missingBrace(block token) *mistake {
	keyword := strings.ToLower(block.Value)
	return &mistake{posOf(block), `expected "{" after ` + keyword, "write " + keyword + " { ... }"}
}

func productRemedy(left, right token) string {
	if left.Type == numberToken && right.Type == numberToken {
		return "write a number with no spaces and one decimal point, or multiply with *"
	}
	return fmt.Sprintf("to multiply, write %.20s*%.20s", left.Value, right.Value)
}

func insideBrackets(tokens []token) bool {
	depth := 0
	for _, t := range tokens {
		depth += bracketStep(t)
	}
	return depth > 0
}

func noRelation(tokens []token) *mistake {
	first := tokens[0]
	if startsWithOperator(tokens) {
		return continuation(first)
	}
	if m := foreignStatement(tokens); m != nil {
		return m
	}
	if _, found := spells(first, blockWords); found {
		return missingBrace(first)
	}
	return &mistake{posOf(first), notAConstraint, relations + "; an objective starts with minimize or maximize"}
}

func startsWithOperator(tokens []token) bool {
	return len(tokens) > 0 && (is(tokens[0], "+", "-", "*", "/", "^") || isRelation(tokens[0]))
}

func continuation(operator token) *mistake {
	remedy := "move the operator to the end of the line before, or put the whole expression in brackets"
	if is(operator, "*") && operator.Pos.Column == 1 { // where GAMS starts a comment
		remedy += "; a comment starts with #"
	}
	return &mistake{posOf(operator), "a line that starts with " + quote(operator.Value) + " does not continue the one before", remedy}
}
