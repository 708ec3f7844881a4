package lang

import (
	"slices"
	"strings"
)

// This file answers what users of AMPL, GAMS, JuMP, Pyomo and MATLAB type first with the form that blv has.

type advice struct{ message, remedy string }

const (
	cellsRemedy  = `separate items with commas, as in [1, 2, 3]; or save a spreadsheet's cells as CSV, and read them with table("cells.csv") or matrix("cells.csv")`
	setRemedy    = `loop over a range, for i in 1..n, or over a list: const S = [1, 2, 5], or const S = ["north", "south"]`
	varRemedy    = "write var x, var x[3] >= 0, var n integer in [0, 9] or var b[2, 3] binary, in the upper or the lower block"
	dataRemedy   = `write const c = [1, 2, 3], or param c = ... for what may change; const t = table("data.csv") reads a file`
	rowRemedy    = "write the constraint in its block, with a label if you like: cap: x[i] <= 1 for i in 1..n"
	modelRemedy  = "the file is the model: write upper { ... } and lower { ... }, and run blv solve on it"
	choiceRemedy = "write a if n > 2 else b, or put a condition after a loop: x[i] >= 0 for i in 1..n if i != 2"
	strict       = "is a strict inequality, under which an optimum need not exist"
)

// foreign holds the symbols of other languages that people try.
var foreign = map[string]advice{
	"=<":  {"is not a relation", "write <="},
	"=>":  {"is not a relation", "write >="},
	"<>":  {"is not a relation", "in a condition, write !="},
	"~=":  {"is not a relation", "in a condition, write !="},
	":=":  {"is not an operator", "write ="},
	"...": {"is not an operator", "write a range as 1..n; a line goes on after an operator or a comma"},
	".*":  {"is not an operator", "multiply elements with [a[i]*b[i] for i in 1..n]"},
	"./":  {"is not an operator", "divide elements with [a[i]/b[i] for i in 1..n]"},
	".^":  {"is not an operator", "write ^, which acts on each element of a vector"},
	".<":  {"is not a relation", "write <=, which acts on each element of a vector"},
	".>":  {"is not a relation", "write >=, which acts on each element of a vector"},
	".=":  {"is not a relation", "write ==, which acts on each element of a vector"},
	"/*":  {"does not start a comment", "start each line of the comment with #"},
	"%":   {"is not an operator", "start a comment with #, write 5% as 0.05, and the remainder of constants as a - b*floor(a/b)"},
	"\\":  {"is not needed to continue a line", "end the line with an operator or a comma"},
	"|":   {"is not an operator", "write abs(a), or norm(v) for a vector"},
	"||":  {"is not an operator", `write norm(v), or "or" in a condition`},
	"√":   {"is not an operator", "write sqrt(x)"},
	"∞":   {"is not a number", "leave that bound out: var x >= 0"},
	"∀":   {"is not a keyword", forms["for"]},
	"'":   {"is neither a transpose nor a quote", `write a'*b as dot(a, b), A' as transpose(A), and text or a file's name as "costs.blv"`},
	"&":   {"is not an operator", onePerLine + `; in a condition, write "and"`},
	"$":   {"is not an operator", choiceRemedy},
	"?":   {"is not an operator", choiceRemedy},
}

// conditionsOnly holds the relations that a constraint cannot have.
var conditionsOnly = map[string]advice{
	"<":  {strict, "write <="},
	">":  {strict, "write >="},
	"!=": {"is not a relation of a constraint", relations},
}

var macros = map[string]string{
	"@variable": varRemedy, "@variables": varRemedy,
	"@constraint": rowRemedy, "@constraints": rowRemedy, "@NLconstraint": rowRemedy,
	"@objective": forms["minimize"], "@NLobjective": forms["minimize"], "@expression": forms["let"],
}

// openers holds the words that start a statement elsewhere, in lower case.
var openers = map[string]string{
	"set": setRemedy, "sets": setRemedy, "alias": setRemedy,
	"variable": varRemedy, "variables": varRemedy, "positive": varRemedy, "nonnegative": varRemedy, "free": varRemedy,
	"integer": varRemedy, "binary": varRemedy, "int": varRemedy, "sdpvar": varRemedy, "syms": varRemedy, "dvar": varRemedy,
	"parameter": dataRemedy, "parameters": dataRemedy, "scalar": dataRemedy, "scalars": dataRemedy, "table": dataRemedy, "data": dataRemedy,
	"equation": rowRemedy, "equations": rowRemedy, "constraint": rowRemedy, "constraints": rowRemedy,
	"model": modelRemedy, "solve": modelRemedy, "option": modelRemedy, "display": modelRemedy, "using": modelRemedy, "from": modelRemedy,
	"end":      `a block ends with "}", and a loop follows its constraint: x[i] >= 0 for i in 1..n`,
	"function": forms["def"], "return": forms["def"], "forall": forms["for"],
	"if": choiceRemedy, "else": choiceRemedy, "objective": forms["minimize"],
}

// foreignStatement recognises another language's first word in a statement that does not parse.
func foreignStatement(tokens []token) *mistake {
	first := tokens[0]
	if remedy, found := spells(first, openers); found {
		return &mistake{posOf(first), "no statement starts with " + quote(first.Value), remedy}
	}
	return nil
}

// foreignSlip recognises another language's form where tokens[at] is unexpected.
func foreignSlip(tokens []token, at int) *mistake {
	if at == 0 || at == len(tokens) {
		return nil
	}
	first, t := tokens[0], tokens[at]
	if known, found := conditionsOnly[t.Value]; found && t.Type == symbolToken {
		return &mistake{posOf(t), quote(t.Value) + " " + known.message, known.remedy}
	}
	if m := foreignStatement(tokens); m != nil && (at == 1 || isWord(first, "if") || isWord(first, "forall")) {
		return m
	}
	if isPasted(tokens, at) {
		return &mistake{posOf(first), "these look like cells pasted from a table", cellsRemedy}
	}
	if remedy := foreignRemedy(tokens, at); remedy != "" {
		return &mistake{posOf(t), "unexpected " + quote(t.Value), remedy}
	}
	return nil
}

// isPasted recognises a row of bare cells: three or more, or two that end with a number.
func isPasted(tokens []token, at int) bool {
	if is(tokens[0], "const", "param") && at > 3 {
		tokens = tokens[3:]
	}
	cells := slices.DeleteFunc(slices.Clone(tokens), func(t token) bool { return is(t, "-", ",") })
	bare := !slices.ContainsFunc(cells, func(t token) bool { return !isAtom(t) })
	return bare && len(cells) > 1 && (len(cells) > 2 || cells[1].Type == numberToken) && !isTightComma(tokens, 1)
}

func foreignRemedy(tokens []token, at int) string {
	first, before, t := tokens[0], tokens[at-1], tokens[at]
	switch {
	case is(t, "{") && (isWord(before, "sum") || isWord(before, "prod")):
		return "write " + strings.ToLower(before.Value) + "(c[i]*x[i] for i in 1..n)"
	case is(first, "var"):
		return declarationRemedy(before, t)
	case is(first, "const", "param", "let") && is(t, "{", ".."):
		return "write a list in square brackets: const S = [1, 2, 3], or const S = [i for i in 1..n]"
	case is(t, "..") && at == 1, is(t, "{") && is(tokens[at-1], ")") && first.Type == nameToken:
		return rowRemedy
	case is(t, "for") && first.Type == labelToken && at == 2:
		return "a for all takes no label; label the constraints inside it"
	case is(t, "for") && is(first, "minimize", "maximize", "const", "param", "let", "def"):
		return "put the loop in brackets: sum(x[i] for i in 1..n), or [x[i] for i in 1..n]"
	case is(t, ",") && is(first, "minimize", "maximize") && is(tokens[1], "("):
		return "with no relation, a line that starts with max( or min( is an objective; write minimize max(a, b)"
	case is(t, ":") && is(first, "def", "for"):
		return forms[first.Value]
	case is(t, "where") && !is(first, "for"):
		return choiceRemedy
	case is(t, "and") && first.Type != keywordToken:
		return onePerLine
	case is(t, "or") && first.Type != keywordToken:
		return "constraints cannot be joined by or; write a >= 0 or b >= 0 as max(a, b) >= 0"
	case is(t, "=", "==") && insideBrackets(tokens[:at]) && before.Type == nameToken && at > 1 && is(tokens[at-2], "(", ","):
		return "arguments have no names; to declare a variable, " + varRemedy
	}
	return ""
}

func declarationRemedy(before, t token) string {
	switch word := strings.ToLower(t.Value); {
	case is(t, "integer", "binary"), word == "int", word == "bin", word == "bool":
		return "write integer or binary after the name, and before any bounds: var n integer in [0, 9]"
	case is(t, "<=", ">=") && before.Type != nameToken:
		return "give two bounds as in [lo, hi]"
	}
	return ""
}
