package inspect

import (
	"bytes"
	"context"
	"fmt"
	"math"

	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Export returns the selected relaxations as one SDP in SDPA's sparse format.
// That format has neither equalities nor a constant in the objective, so the
// former are eliminated and the latter is stated in a comment.
func (s *Subject) Export(ctx context.Context) ([]byte, error) {
	relaxations, err := s.relax(ctx, s.selected)
	if err != nil {
		return nil, err
	}
	// All parts have the model's sense, so the largest scale keeps every part minimized.
	offset, scale := 0.0, 0.0
	for _, r := range relaxations {
		if math.Abs(r.Scale) > math.Abs(scale) {
			scale = r.Scale
		}
	}
	if scale == 0 {
		scale = 1
	}
	var joined sdp.Problem
	var origins []string
	for i, r := range relaxations {
		reduced, constant, err := sdp.Eliminate(r.SDP())
		if err != nil {
			return nil, err
		}
		offset += r.Offset + r.Scale*constant
		appendProblem(&joined, reduced, r.Scale/scale)
		origins = append(origins, s.origin(s.selected[i], r))
	}
	comments := append([]string{
		"A moment relaxation from blv. With v the minimum of this SDP,",
		"the bound on the model's objective is offset + scale * v.",
		fmt.Sprint("offset = ", offset),
		fmt.Sprint("scale = ", scale),
	}, origins...)
	if s.Options.Method != runtime.Plain {
		comments = append(comments, "This is the root of the search, whose own bound may be tighter after it splits.")
	}
	var file bytes.Buffer
	err = sdp.Write(&file, &joined, comments...)
	return file.Bytes(), err
}

func (s *Subject) origin(part int, r relaxed) string {
	return fmt.Sprintf("method %s, part %d of %d, order %d, loop %d", s.Options.Method, part+1, len(s.problems), r.Order, r.loop)
}

// appendProblem adds a problem's unknowns and blocks, with its cost weighted. It takes over the blocks.
func appendProblem(joined, p *sdp.Problem, weight float64) {
	for _, block := range p.Blocks {
		for i, entry := range block.Entries {
			if entry.Matrix > 0 {
				block.Entries[i].Matrix += len(joined.Cost)
			}
		}
		joined.Blocks = append(joined.Blocks, block)
	}
	for _, cost := range p.Cost {
		joined.Cost = append(joined.Cost, weight*cost)
	}
}
