package expand

import (
	"strings"
	"testing"
)

// Statements that are each small escape every forecast. Reaching the limit with
// them takes seconds, so this starts with most of the work already spent.
func TestWorkAddsUpAcrossStatements(t *testing.T) {
	const left = 100_000
	for statements, refused := range map[int]bool{10: false, 1000: true} {
		e := newExpander(t.Context(), nil)
		e.work = maxWork - left
		err := e.run("model.blv", []byte("upper { var x; var y; minimize x\n"+strings.Repeat("(x + y + 1)^8 >= 0\n", statements)+"}"))
		if got := err != nil && strings.Contains(err.Error(), "more work than the limit"); got != refused {
			t.Errorf("%d statements: got %v", statements, err)
		}
	}
}
