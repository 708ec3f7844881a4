package lang

import (
	"cmp"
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
	kindRemedy   = "write integer or binary after the name, and before any bounds: var n integer in [0, 9]"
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
	"@":   {"is not an operator", "write A*v for a matrix and a vector, or dot(a, b)"},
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
	if is(first, "param") && at == 2 && !is(t, "{") {
		return &mistake{posOf(t), "unexpected " + quote(t.Value), forms["param"]}
	}
	if known, found := conditionsOnly[t.Value]; found && t.Type == symbolToken {
		return &mistake{posOf(t), quote(t.Value) + " " + known.message, known.remedy}
	}
	if m := foreignStatement(tokens); m != nil && (at == 1 || isWord(first, "if") || isWord(first, "forall")) {
		return m
	}
	if isPasted(tokens, at) {
		return &mistake{posOf(first), "these look like cells pasted from a table", cellsRemedy}
	}
	if remedy := cmp.Or(foreignRemedy(tokens, at), loopRemedy(tokens, at), wordRemedy(tokens, at)); remedy != "" {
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
		return declarationRemedy(tokens, at)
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

// loopRemedy answers the other ways to index a sum, a constraint or a block, and to test an index.
func loopRemedy(tokens []token, at int) string {
	first, before, t := tokens[0], tokens[at-1], tokens[at]
	inAt := func(i int) bool { return i < len(tokens) && is(tokens[i], "in") }
	tested := slices.ContainsFunc(tokens[:at], func(t token) bool { return is(t, "if") })
	switch {
	case isWord(first, "lower") && slices.ContainsFunc(tokens, func(t token) bool { return is(t, "in") }):
		return "give each follower a block of its own, lower first { ... }; a def can hold what they share"
	case tested && (inAt(at) || isWord(t, "not") && inAt(at+1)):
		return "compare with each member, as in i == 1 or i == 4; or loop over the list itself: for i in [1, 4]"
	case inAt(at) && at == 3 && is(tokens[1], "["):
		return rowRemedy
	case inAt(at) && at >= 3 && (isWord(tokens[at-3], "sum") || isWord(tokens[at-3], "prod")):
		return "write " + strings.ToLower(tokens[at-3].Value) + "(c[i]*x[i] for i in 1..n)"
	case is(t, "=", "==") && at > 2 && is(tokens[at-2], "for"):
		return "write for i in 1..n"
	case isWord(t, "forall"), isWord(before, "all") && inAt(at+1), is(t, ",") && inAt(at+2) && first.Type != keywordToken:
		return forms["for"]
	}
	return ""
}

// wordRemedy answers other languages' words where an operator would have to stand.
func wordRemedy(tokens []token, at int) string {
	first, before, t := tokens[0], tokens[at-1], tokens[at]
	_, opensObjective := spells(first, objectiveWords)
	switch {
	case isWord(t, "complements"), isWord(t, "perp"):
		return "write a >= 0; b >= 0; a*b == 0, or state the follower's own problem in a lower block"
	case isWord(before, "if"), isWord(t, "then"):
		return choiceRemedy
	case before.Type == fieldToken && is(t, "("):
		return `a function is called by its name alone, as in sum(v) or table("data.csv")`
	case before.Type == numberToken && strings.HasPrefix(t.Value, "_"):
		return "write a number with nothing between its digits: 1000000, or 1e6"
	case opensObjective && at == 1, first.Type == labelToken && is(t, "minimize", "maximize"):
		return "an objective has no name and no relation: " + forms["minimize"]
	case is(t, ",") && hasThirdIndex(tokens[:at]):
		return "there are at most two indices; for more, number the cases in a table, and keep an element for each row"
	}
	return ""
}

// hasThirdIndex reports whether a comma after tokens would be the second in a subscript.
func hasThirdIndex(tokens []token) bool {
	depth, commas := 0, 0
	for i := len(tokens) - 1; i > 0; i-- {
		if depth += bracketStep(tokens[i]); depth > 0 {
			return commas == 1 && is(tokens[i], "[") && endsOperand(tokens[i-1])
		} else if depth == 0 && is(tokens[i], ",") {
			commas++
		}
	}
	return false
}

// kindAsName finds the kind in AMPL's "var n >= 0, integer" or JuMP's "var b, Bin", which would declare a second variable.
func kindAsName(groups []varGroup) *mistake {
	for g, group := range groups {
		for i, n := range group.Names {
			word := strings.ToLower(n.Name.Text)
			isKind := word == "integer" || word == "binary" || n.Name.Text == "Int" || n.Name.Text == "Bin"
			if isKind && g+i > 0 && n.Size == nil {
				return &mistake{n.Name.Pos(), "after a comma, " + quote(n.Name.Text) + " would name another variable", kindRemedy}
			}
		}
	}
	return nil
}

func declarationRemedy(tokens []token, at int) string {
	before, t := tokens[at-1], tokens[at]
	switch word := strings.ToLower(t.Value); {
	case is(t, "integer", "binary"), word == "int", word == "bin", word == "bool":
		return kindRemedy
	case is(t, "{") && is(before, "in"), is(t, "..") && !insideBrackets(tokens[:at]):
		return "for whole numbers, write var b binary or var n integer in [0, 9]; for any number between two, var x in [0, 9]"
	case is(t, "<=", ">=") && before.Type != nameToken:
		return "give two bounds as in [lo, hi]"
	}
	return ""
}
