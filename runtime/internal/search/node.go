package search

import (
	"slices"

	"github.com/blv-lang/blv/runtime/internal/moment"
	"github.com/blv-lang/blv/runtime/internal/piece"
	"github.com/blv-lang/blv/runtime/internal/separate"
	"github.com/blv-lang/blv/runtime/internal/tree"
)

// node is a piece, with what has been tried on it.
type node struct {
	*piece.System
	placed   []placedCut // shared with its relatives
	products []product
	level    moment.Level
	visited  bool // it, or an ancestor
	// splits counts the splits of the box that led here, and cutRounds the visits that ended in a cut.
	splits, cutRounds int
	// contractions counts the rounds of tightening the box by a relaxation, since the last split.
	contractions int
	// loose counts the variables that were free to move when their curvature was last looked at, and curvings the rows that it gave.
	loose, curvings int
	// lastBound is that of its last relaxation, or of its parent's.
	lastBound float64
	// barren counts the looks for points in a row that found nothing, and rested the visits since the last.
	barren, rested int
	// idleTangents counts the looks for tangent cuts in a row that found none, and tangentOf is the best point at the last.
	idleTangents int
	tangentOf    *tree.Incumbent
	// touched is the best point at which cones last got tangents.
	touched *tree.Incumbent
	// deferred says that the piece has waited once for a point by which to leave it.
	deferred bool
}

// placedCut is a cut that a piece has dealt with.
type placedCut struct {
	*separate.Cut
	// allowance is what its row concedes, which a smaller box may not need.
	allowance float64
}

func (n *node) child() *node {
	c := *n
	c.System, c.contractions = n.Clone(), 0
	return &c
}

func (n *node) place(cut *separate.Cut, allowance float64) {
	n.placed = append(slices.DeleteFunc(slices.Clone(n.placed), func(p placedCut) bool { return p.Cut == cut }), placedCut{cut, allowance})
}

// allowance returns what the piece's row for a cut concedes, and whether it has dealt with the cut.
func (n *node) allowance(cut *separate.Cut) (float64, bool) {
	if i := slices.IndexFunc(n.placed, func(p placedCut) bool { return p.Same(cut) }); i >= 0 {
		return n.placed[i].allowance, true
	}
	return 0, false
}
