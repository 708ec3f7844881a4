package lang

import (
	"fmt"
	"slices"
	"strings"
)

// This file finds text that parses, but whose spacing suggests another meaning.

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

// lists follows the brackets of a statement. For each that is open, it holds whether that starts a list.
type lists []bool

func (l *lists) pass(tokens []token, i int) {
	if step := bracketStep(tokens[i]); step > 0 {
		*l = append(*l, is(tokens[i], "[") && (i == 0 || !endsOperand(tokens[i-1])))
	} else if step < 0 && len(*l) > 0 {
		*l = (*l)[:len(*l)-1]
	}
}

func (l *lists) inside() bool { return len(*l) > 0 && (*l)[len(*l)-1] }

// inList reports whether the innermost bracket that tokens leave open starts a list.
func inList(tokens []token) bool {
	var open lists
	for i := range tokens {
		open.pass(tokens, i)
	}
	return open.inside()
}

// doubtfulSigns returns where a list has a sign with a space before it and none
// after it, as in [3 -1 -2]: three numbers in Julia and MATLAB, and one here.
func doubtfulSigns(tokens []token, text string) (at []int) {
	var open lists
	for i, t := range tokens {
		if open.pass(tokens, i); !open.inside() || !is(t, "+", "-") || !endsOperand(tokens[i-1]) || i+1 == len(tokens) {
			continue
		}
		next := tokens[i+1].Pos
		spaceBefore := len(strings.TrimRightFunc(text[:t.Pos.Offset], isSpace)) < t.Pos.Offset
		if spaceBefore && next.Line == t.Pos.Line && next.Column == t.Pos.Column+1 {
			at = append(at, i)
		}
	}
	return at
}

func isSpace(r rune) bool { return r == '\n' || isBlank(r) }

func doubtfulSign(tokens []token, text string) *mistake {
	at := doubtfulSigns(tokens, text)
	if at == nil {
		return nil
	}
	sign := tokens[at[0]]
	return &mistake{
		posOf(sign), "this " + quote(sign.Value) + " joins two items of the list into one",
		"if they are separate, put a comma between them: [3, -1]; if they are one, put a space after the sign: [3 - 1]",
	}
}

// doubtfulSpacing returns the tokens that a warning rests on having no space after them, in rising order.
func doubtfulSpacing(tokens []token, text string) []int {
	at := doubtfulSigns(tokens, text)
	if doubtfulComma(tokens) != nil {
		for i := range tokens {
			if isTightComma(tokens, i) {
				at = append(at, i)
			}
		}
		slices.Sort(at)
	}
	return at
}
