package lang

import (
	"errors"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/exp/ebnf"
)

func documentedGrammar(t *testing.T) ebnf.Grammar {
	t.Helper()
	page, err := os.ReadFile("../docs/language.md")
	if err != nil {
		t.Fatal(err)
	}
	_, text, _ := strings.Cut(string(page), "```ebnf\n")
	text, _, _ = strings.Cut(text, "```")
	g, err := ebnf.Parse("language.md", strings.NewReader(text))
	if err == nil {
		err = ebnf.Verify(g, "File")
	}
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// deriver writes random sentences of a grammar, and notes the keywords and symbols that it used.
type deriver struct {
	grammar ebnf.Grammar
	random  *rand.Rand
	used    map[string]bool
}

// derive takes the shortest choice once depth runs out.
func (d deriver) derive(x ebnf.Expression, depth int, lexical bool) string {
	switch x := x.(type) {
	case ebnf.Alternative:
		if depth <= 0 {
			return d.derive(x[0], depth, lexical)
		}
		return d.derive(x[d.random.IntN(len(x))], depth, lexical)
	case ebnf.Sequence:
		var text strings.Builder
		for _, part := range x {
			text.WriteString(d.derive(part, depth, lexical))
		}
		return text.String()
	case *ebnf.Group:
		return d.derive(x.Body, depth, lexical)
	case *ebnf.Option:
		if depth > 0 && d.random.IntN(3) == 0 {
			return d.derive(x.Body, depth, lexical)
		}
	case *ebnf.Repetition:
		if depth > 0 && d.random.IntN(2) == 0 {
			return d.derive(x.Body, depth, lexical) + d.derive(x, depth-1, lexical)
		}
	case *ebnf.Range:
		return x.End.String
	case *ebnf.Token:
		if lexical {
			return x.String
		}
		d.used[x.String] = true
		if x.String == "." { // it touches the column's name
			return x.String
		}
		return x.String + " "
	case *ebnf.Name:
		if !lexical && unicode.IsLower(rune(x.String[0])) {
			return d.derive(d.grammar[x.String].Expr, 3, true) + " "
		}
		return d.derive(d.grammar[x.String].Expr, depth-1, lexical)
	}
	return ""
}

func TestDocumentedGrammarIsTheParsers(t *testing.T) {
	d := deriver{documentedGrammar(t), rand.New(rand.NewPCG(1, 2)), map[string]bool{}}
	for range 2000 {
		source := d.derive(d.grammar["File"].Expr, 12, false)
		_, err := Parse(t.Context(), "derived.blv", []byte(source))
		mistakes, _ := errors.AsType[Diagnostics](err)
		for _, m := range mistakes {
			if !strings.Contains(m.Message, `starts with "+" does not continue`) { // the one documented exception
				t.Fatalf("the parser refuses\n%s\n%v", source, m)
			}
		}
	}
	known := slices.Concat([]string{subjectTo, ".", "all", "not"}, slices.Collect(maps.Values(infixWords)),
		slices.Collect(maps.Values(reserved)), slices.Collect(maps.Values(blockWords)), slices.Collect(maps.Values(symbols)))
	slices.Sort(known)
	if documented := slices.Sorted(maps.Keys(d.used)); !slices.Equal(documented, slices.Compact(known)) {
		t.Errorf("the grammar has %q, and the parser %q", documented, known)
	}
}
