package proof_test

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/blv-lang/blv/runtime/internal/certificate"
	"github.com/blv-lang/blv/runtime/internal/infertest"
	"github.com/blv-lang/blv/runtime/proof"
)

var (
	stepHead = regexp.MustCompile(`^(-?\d+) (\w+)`)
	bareKey  = regexp.MustCompile(`(^| |,|\{)([a-z]+):`)
	barred   = regexp.MustCompile(`\|[^|]*\|`)
)

// A script is a certificate less its model, in shorthand. Its lines are
// separated by semicolons and lack their braces; keys need no quotes; a
// polynomial stands between bars; and a step opens with its id and rule.
func expandScript(m *infertest.Model, script string) []string {
	var lines []string
	for line := range strings.SplitSeq(script, ";") {
		line = stepHead.ReplaceAllString(strings.TrimSpace(line), `id:$1,rule:"$2"`)
		line = bareKey.ReplaceAllString(line, `$1"$2":`)
		line = barred.ReplaceAllStringFunc(line, func(text string) string {
			var terms []string
			for _, t := range m.Poly(strings.Trim(text, "|")).Terms() {
				term := fmt.Sprintf("[%q", t.Coefficient)
				for v, e := range t.Monomial.Factors() {
					term += strings.Repeat(fmt.Sprint(",", v), e)
				}
				terms = append(terms, term+"]")
			}
			return "[" + strings.Join(terms, ",") + "]"
		})
		lines = append(lines, "{"+strings.ReplaceAll(line, ` "`, `,"`)+"}")
	}
	return lines
}

// scripted is a script that is valid but for its last line, which is refused with a reason that holds want.
// If want is empty, it is valid as far as it goes.
type scripted struct{ script, want string }

// runScripts gives each script the opening, and a claim of nothing if it has no claim of its own.
func runScripts(t *testing.T, source, opening string, cases []scripted) {
	t.Helper()
	m := infertest.New(t, source)
	written := strings.Split(m.Write(certificate.Claim{Status: "unknown"}), "\n")
	for _, c := range cases {
		lines := expandScript(m, opening+c.script)
		claim := written[0]
		if strings.Contains(lines[0], `"certificate"`) {
			claim, lines = lines[0], lines[1:]
		}
		lines = append([]string{claim, written[1]}, lines...)
		_, err := m.Verify(strings.Join(lines, "\n"))
		if c.want == "" && err == nil {
			continue
		}
		want, wantLine := c.want, len(lines)
		if want == "" {
			want, wantLine = "cut off before its last line", len(lines)+1
		}
		if failure, _ := errors.AsType[*proof.Error](err); failure == nil || failure.Line != wantLine || !strings.Contains(failure.Reason, want) {
			t.Errorf("%s\n\tgot %v, want line %d: %s", c.script, err, wantLine, want)
		}
	}
}
