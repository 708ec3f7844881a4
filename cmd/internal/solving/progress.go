package solving

import (
	"fmt"
	"math"
	"strings"

	"github.com/blv-lang/blv/runtime"
)

// describe is a line of progress.
func describe(p *runtime.Progress) string {
	gap := math.Abs(p.Objective - p.Bound)
	text := fmt.Sprintf("best %.7g  bound %.7g  gap %.2g  nodes %d  open %d  loops %d", p.Objective, p.Bound, gap, p.Nodes, p.OpenPieces, p.Loops)
	return strings.ReplaceAll(text, "NaN", "none")
}
