package sweep

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// maxPoints keeps a point's number within an int on every platform.
const maxPoints = 1_000_000_000

// Shard is the flag I/N: every Nth point, from the Ith. Neighbouring points
// take about as long as each other, so shards that interleave finish together.
type Shard struct{ index, count int }

// UnmarshalText reads the flag.
func (s *Shard) UnmarshalText(text []byte) error {
	index, count, _ := strings.Cut(string(text), "/")
	s.index, _ = strconv.Atoi(index) // what is no number reads as 0 or as huge, and is refused below
	s.count, _ = strconv.Atoi(count)
	if s.index < 1 || s.index > s.count || s.count > maxPoints {
		return fmt.Errorf("%q is not of the form I/N, with I from 1 to N", text)
	}
	return nil
}

// size is how many of a grid's points the shard has.
func (s Shard) size(points int) int { return (points - s.index + s.count) / s.count }

// point returns the shard's kth point. Both count from 0.
func (s Shard) point(k int) int { return s.index - 1 + k*s.count }

func (s Shard) has(point int) bool { return point%s.count == s.index-1 }

// grid is every combination of the axes' values. The last axis changes fastest.
type grid struct {
	model    *bytecode.Model
	axes     []Axis
	elements []int      // the parameter element that each axis sets
	base     []poly.Rat // all elements, under --set
	size     int
}

func newGrid(program *bytecode.Program, axes []Axis, set map[string]string) (*grid, error) {
	base, err := program.Model.Bind(set)
	if err != nil {
		return nil, err
	}
	names := make([]string, len(base))
	for i := range names {
		names[i] = program.Name(nil, bytecode.FirstParameter+i)
	}
	g := &grid{model: &program.Model, axes: axes, base: base, size: 1}
	for _, axis := range axes {
		element := slices.Index(names, axis.name)
		switch {
		case element < 0:
			return nil, fmt.Errorf("cannot vary %q; %s", axis.name, choices(program))
		case slices.Contains(g.elements, element):
			return nil, fmt.Errorf("%s is varied twice", axis.name)
		case axis.count > maxPoints/g.size:
			return nil, fmt.Errorf("the sweep has more than the limit of %d points", maxPoints)
		}
		g.elements, g.size = append(g.elements, element), g.size*axis.count
	}
	return g, nil
}

func choices(program *bytecode.Program) string {
	var names []string
	for _, p := range program.Model.Parameters {
		name := program.Name(nil, bytecode.FirstParameter+p.First)
		if n := len(p.Default); n > 1 {
			name += " to " + program.Name(nil, bytecode.FirstParameter+p.First+n-1)
		}
		names = append(names, name)
	}
	if len(names) == 0 {
		return "the model has no parameters"
	}
	return "the parameters are " + strings.Join(names, ", ")
}

// values returns each axis's value at a point. Points count from 0.
func (g *grid) values(point int) []poly.Rat {
	values := make([]poly.Rat, len(g.axes))
	for i, axis := range slices.Backward(g.axes) {
		values[i], point = axis.value(point%axis.count), point/axis.count
	}
	return values
}

// settings returns the --set flags that give the axes these values.
func (g *grid) settings(values []poly.Rat) solving.Settings {
	settings := make(solving.Settings, len(values))
	for i, axis := range g.axes {
		settings[i] = solving.Setting{Name: axis.name, Value: values[i].String()}
	}
	return settings
}
