package inspect

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/sdp"
)

// Exported is a file, with a warning if it is not what a solve would run.
type Exported struct {
	File    []byte
	Warning string
}

// Export returns the selected relaxations as one SDP in SDPA's sparse format.
// That format has neither equalities nor a constant in the objective, so the
// former are eliminated and the latter is stated in a comment.
func (s *Subject) Export(ctx context.Context) (*Exported, error) {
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
	exported, kind := &Exported{}, kindNames[relaxations[0].Kind]
	for i, r := range relaxations {
		problem := r.SDP()
		if s.selection.Searched {
			problem = confined(problem)
		}
		reduced, constant, err := sdp.Eliminate(problem)
		if err != nil {
			return nil, err
		}
		offset += r.Offset + r.Scale*constant
		appendProblem(&joined, reduced, r.Scale/scale)
		origins = append(append(origins, s.origin(s.selected[i], r)), wrapped(strings.Join(r.Notes, " "))...)
		if r.Kind != relaxations[0].Kind {
			kind = "a relaxation"
		}
		if !r.Solved && exported.Warning == "" && s.Options.Method != runtime.Plain {
			if exported.Warning = strings.Join(r.Notes, " "); len(relaxations) > 1 {
				exported.Warning = fmt.Sprintf("part %d: %s", s.selected[i]+1, exported.Warning)
			}
		}
	}
	comments := append([]string{
		"A" + kind[1:] + " from blv. With v the minimum of this SDP,",
		"the bound on the model's objective is offset + scale * v.",
		fmt.Sprint("offset = ", offset),
		fmt.Sprint("scale = ", scale),
	}, origins...)
	var file bytes.Buffer
	err = sdp.Write(&file, &joined, comments...)
	exported.File = file.Bytes()
	return exported, err
}

// confined states a problem's radii as rows. The solver imposes them, and a lean relaxation's blocks may not imply them.
func confined(p *sdp.Problem) *sdp.Problem {
	const unranged = 1e6 // see sdp.Problem.Radius
	box := sdp.Block{Diagonal: true}
	for i, radius := range p.Radius {
		for _, sign := range [...]float64{1, -1} {
			if row := box.Size; radius < unranged {
				box.Entries = append(box.Entries, sdp.Entry{Row: row, Col: row, Value: -radius}, sdp.Entry{Matrix: i + 1, Row: row, Col: row, Value: sign})
				box.Size++
			}
		}
	}
	with := *p
	if box.Size > 0 {
		with.Blocks = append(slices.Clip(p.Blocks), box)
	}
	return &with
}

// wrapped breaks a comment between words, as SDPA misreads a long line.
func wrapped(text string) (lines []string) {
	const width = 100
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(word) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

func (s *Subject) origin(part int, r relaxed) string {
	origin := fmt.Sprintf("method %s, part %d of %d, order %d, loop %d", s.Options.Method, part+1, len(s.problems), r.Order, r.loop)
	if s.selection.Searched {
		origin += fmt.Sprint(", piece ", s.selection.Piece)
	}
	return origin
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
