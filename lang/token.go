package lang

import (
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// token is participle's. Its Value is the clean spelling, however it was typed.
type token = lexer.Token

const (
	nameToken lexer.TokenType = iota + 1
	labelToken
	keywordToken
	numberToken
	stringToken
	fieldToken // ".cost"
	symbolToken
	commentToken
	newlineToken
)

const subjectTo = "subject to"

// reserved maps each word that cannot be a name, in lower case, to its keyword.
var reserved = map[string]string{
	"import": "import", "const": "const", "param": "param", "let": "let", "def": "def",
	"var": "var", "multiplier": "multiplier", "for": "for", "in": "in",
	"minimize": "minimize", "minimise": "minimize", "maximize": "maximize", "maximise": "maximize",
}

// Users name data and labels with these words, so they are keywords only where a name could not stand.
var (
	blockWords     = map[string]string{"upper": "upper", "lower": "lower"}
	objectiveWords = map[string]string{"min": "minimize", "max": "maximize"}
	// infixWords are keywords after an operand.
	infixWords = map[string]string{
		"if": "if", "else": "else", "and": "and", "or": "or", "where": "where", "integer": "integer", "binary": "binary",
	}
)

// symbols maps each way to type an operator or a bracket to its clean spelling.
var symbols = map[string]string{
	"+": "+", "-": "-", "*": "*", "/": "/", "^": "^", "<=": "<=", ">=": ">=", "==": "==", "=": "=",
	"(": "(", ")": ")", "[": "[", "]": "]", "{": "{", "}": "}", ",": ",", ":": ":", ";": ";", "..": "..",
	"<": "<", ">": ">", "!=": "!=", "≠": "!=",
	"**": "^", "≤": "<=", "⩽": "<=", "≦": "<=", "≥": ">=", "⩾": ">=", "≧": ">=",
	"−": "-", "–": "-", "‐": "-", "‑": "-", "×": "*", "·": "*", "⋅": "*", "∙": "*", "∗": "*", "÷": "/",
}

// is reports whether t is one of the given keywords or symbols.
func is(t token, spellings ...string) bool {
	if t.Type != symbolToken && t.Type != keywordToken {
		return false
	}
	for _, s := range spellings {
		if t.Value == s {
			return true
		}
	}
	return false
}

func isRelation(t token) bool { return is(t, "<=", ">=", "==", "=") }

// endsOperand reports whether an expression could end with t.
func endsOperand(t token) bool {
	return isAtom(t) || t.Type == fieldToken || is(t, ")", "]")
}

// isAtom reports whether t is an expression by itself.
func isAtom(t token) bool {
	return t.Type == nameToken || t.Type == numberToken || t.Type == stringToken
}

// isWord reports whether t is a name that spells word in any letter case.
func isWord(t token, word string) bool {
	return t.Type == nameToken && strings.EqualFold(t.Value, word)
}

// bracketStep is what t adds to the depth of brackets.
func bracketStep(t token) int {
	switch {
	case is(t, "(", "["):
		return 1
	case is(t, ")", "]"):
		return -1
	}
	return 0
}

// spells returns the keyword among words that the name t spells in any letter case.
func spells(t token, words map[string]string) (string, bool) {
	keyword, found := words[strings.ToLower(t.Value)]
	return keyword, found && t.Type == nameToken
}

func posOf(t token) Pos { return Pos{int32(t.Pos.Line), int32(t.Pos.Column), int32(t.Pos.Offset)} }
