package lang

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/alecthomas/participle/v2"
)

type advice struct{ message, remedy string }

// foreign holds the symbols of other languages that people try.
var foreign = map[string]advice{
	"<":  {"is a strict inequality, under which an optimum need not exist", "write <="},
	">":  {"is a strict inequality, under which an optimum need not exist", "write >="},
	"=<": {"is not a relation", "write <="},
	"=>": {"is not a relation", "write >="},
	"!=": {"is not a relation", relations},
	"<>": {"is not a relation", relations},
	"≠":  {"is not a relation", relations},
	":=": {"is not an operator", "write ="},
	".*": {"is not an operator", "multiply elements with [a[i]*b[i] for i in 1..n]"},
	".^": {"is not an operator", "write ^, which acts on each element of a vector"},
	"/*": {"does not start a comment", "start each line of the comment with #"},
	"%":  {"is not an operator", "start a comment with #, and write 5% as 0.05"},
	"\\": {"is not needed to continue a line", "end the line with an operator or a comma"},
	"|":  {"is not an operator: an absolute value is not a polynomial", "write |a| <= b as -b <= a <= b"},
	"√":  {"is not an operator: a root is not a polynomial", "declare var r >= 0, and constrain r^2 == x"},
	"∞":  {"is not a number", "leave that bound out: var x >= 0"},
	"'":  {"is neither a transpose nor a quote", `write a'*b as dot(a, b), and a file's name as "costs.blv"`},
	"&":  {"is not an operator", onePerLine},
}

// forms shows how the statement that starts with each keyword is written.
var forms = map[string]string{
	"import":     `write import "costs.blv"`,
	"const":      "write const n = 3, or const c = [1, 2, 3]",
	"param":      "write param demand = 4, or param cost = [1, 2, 3]; the value is the default, and gives the shape",
	"let":        "write let margin = price - cost",
	"def":        "write def f(a, b) = a*b, or def f(a, b) { constraints }",
	"var":        "write var x or var x[3], one to a statement; then optionally in [lo, hi], >= lo or <= hi",
	"multiplier": "write multiplier label = [w1, w2, w3]",
	"minimize":   "write minimize and one expression; constraints go on the lines below",
	"maximize":   "write maximize and one expression; constraints go on the lines below",
	"for":        "a loop follows its constraint on the same line: x[i] >= 0 for i in 1..n",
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
	if m := commonSlip(tokens, at); m != nil {
		return m
	}
	m := &mistake{pos: posOf(t), message: "unexpected " + quote(t.Value)}
	if t.EOF() {
		m.message = "the statement ends too soon, after " + quote(tokens[at-1].Value)
	}
	if first := tokens[0]; unexpected.Expect != "" && !is(first, "var") {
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
	case t.Type == keywordToken && !endsOperand(before):
		return keywordAsName(t)
	case is(first, "var") && slices.Contains([]string{"integer", "int", "binary", "bin"}, strings.ToLower(t.Value)):
		return slip("variables are real", "make x binary with the constraint x*(1 - x) == 0")
	case is(first, "var") && at == 2:
		return nil
	case endsOperand(before) && (t.Type == nameToken || t.Type == numberToken || is(t, "(")):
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
		return &mistake{posOf(first), `unexpected "{"`, "only upper, lower and def take braces"}
	case len(tokens) == 1:
		return nil
	case first.Type == keywordToken && is(tokens[1], ":") && !is(first, "minimize", "maximize"):
		return keywordAsName(first)
	case namesBlock && (at == 1 || first.Type == labelToken && len(tokens) == 2):
		return missingBrace(first)
	case at != 1 || first.Type != nameToken:
		return nil
	case is(tokens[1], "{"):
		return &mistake{posOf(first), "unknown block " + quote(first.Value), `the blocks are "upper" and "lower"`}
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
		if is(t, "(", "[") {
			depth++
		} else if is(t, ")", "]") {
			depth--
		}
	}
	return depth > 0
}

func noRelation(tokens []token) *mistake {
	first := tokens[0]
	if startsWithOperator(tokens) {
		return continuation(first)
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
	return &mistake{
		posOf(operator), "a line that starts with " + quote(operator.Value) + " does not continue the one before",
		"move the operator to the end of the line before, or put the whole expression in brackets",
	}
}

// isTightComma reports whether tokens[i] is a comma that touches digits on both sides, as in 0,5.
func isTightComma(tokens []token, i int) bool {
	if i == 0 || i+1 >= len(tokens) || !is(tokens[i], ",") {
		return false
	}
	left, right, at := tokens[i-1], tokens[i+1], tokens[i].Pos.Offset
	return left.Type == numberToken && right.Type == numberToken && left.Pos.Offset+len(left.Value) == at && right.Pos.Offset == at+1
}

func commaRemedy(tokens []token, i int) string {
	left, right := tokens[i-1].Value, tokens[i+1].Value
	if whole, _, _ := strings.Cut(right, "."); len(whole) == len("000") && left != "0" {
		return fmt.Sprintf("write %.20s%.20s for thousands, or use a decimal point", left, right)
	}
	return fmt.Sprintf("use a decimal point: %.20s.%.20s", left, right)
}

// doubtfulComma finds a list such as [0,5, 1,5], whose spacing suggests decimal commas.
func doubtfulComma(tokens []token) *mistake {
	for i := range tokens {
		if !isTightComma(tokens, i) {
			continue
		}
		for _, j := range [...]int{i - 2, i + 2} {
			if j > 0 && j+1 < len(tokens) && is(tokens[j], ",") && tokens[j+1].Pos.Offset > tokens[j].Pos.Offset+1 && !is(tokens[j+1], "[", "]") {
				return &mistake{posOf(tokens[i]), "this comma separates two numbers", "if one number is meant, " + commaRemedy(tokens, i)}
			}
		}
	}
	return nil
}
