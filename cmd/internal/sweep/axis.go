package sweep

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/blv-lang/blv/cmd/internal/solving"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// geometricDigits are those that a geometric grid keeps. Rounding to them makes 0.01 exact.
const geometricDigits = 12

// Axis is the flag NAME=FROM:TO:COUNT, NAME=FROM:TO:COUNT:log or NAME=A,B,C.
// NAME may be an element such as cost[2].
type Axis struct {
	name      string
	count     int
	listed    []poly.Rat // nil for a span
	from, to  poly.Rat
	geometric bool
}

// UnmarshalText reads the flag.
func (a *Axis) UnmarshalText(text []byte) error {
	name, values, _ := strings.Cut(string(text), "=")
	a.name, values = solving.ParameterName(name), strings.TrimSpace(values)
	fields := strings.Split(values, ":")
	a.geometric = len(fields) == 4 && strings.EqualFold(strings.TrimSpace(fields[3]), "log")
	switch {
	case a.name != "" && values != "" && len(fields) == 1:
		return a.readList(values)
	case a.name != "" && (len(fields) == 3 || a.geometric):
		return a.readSpan(fields)
	}
	return fmt.Errorf("%q is not of the form NAME=FROM:TO:COUNT, NAME=FROM:TO:COUNT:log or NAME=A,B,C", text)
}

func (a *Axis) readList(text string) error {
	for item := range strings.SplitSeq(strings.TrimSuffix(strings.TrimPrefix(text, "["), "]"), ",") {
		value, err := a.number(item)
		if err != nil {
			return err
		}
		a.listed = append(a.listed, value)
	}
	a.count = len(a.listed)
	return nil
}

func (a *Axis) readSpan(fields []string) (err error) {
	if a.count, err = strconv.Atoi(strings.TrimSpace(fields[2])); err != nil || a.count < 1 {
		return fmt.Errorf("the count %q is not a whole number from 1 up", fields[2])
	}
	if a.from, err = a.number(fields[0]); err == nil {
		a.to, err = a.number(fields[1])
	}
	if from, to := a.from.Float(), a.to.Float(); err == nil && a.geometric && min(from, to) <= 0 && max(from, to) >= 0 {
		return fmt.Errorf("a geometric grid from %s to %s would have to reach 0", fields[0], fields[1])
	}
	return err
}

// number reads a value exactly as --set does.
func (a *Axis) number(text string) (poly.Rat, error) {
	stem, _, _ := strings.Cut(a.name, "[")
	model := bytecode.Model{Parameters: []bytecode.Parameter{{Name: stem, Default: make([]poly.Rat, 1)}}}
	values, err := model.Bind(map[string]string{stem: text})
	if err != nil {
		return poly.Rat{}, err
	}
	return values[0], nil
}

// value is exact at both ends, and all along an even grid, so that 0:1:11 has 3/10.
func (a *Axis) value(i int) poly.Rat {
	switch {
	case a.listed != nil:
		return a.listed[i]
	case i == 0:
		return a.from
	case i == a.count-1:
		return a.to
	case !a.geometric:
		return a.from.Add(a.to.Sub(a.from).Mul(poly.Frac(int64(i), int64(a.count-1))))
	}
	share := float64(i) / float64(a.count-1)
	size := math.Pow(a.from.Abs().Float(), 1-share) * math.Pow(a.to.Abs().Float(), share)
	rounded, _ := new(big.Rat).SetString(strconv.FormatFloat(size, 'e', geometricDigits-1, 64)) // size lies between two finite numbers
	return poly.FromBig(rounded).Mul(poly.Int(int64(a.from.Sign())))
}
