package infer

import (
	"math"
	"sync"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// Weighted is a linear fact with its multiplier, which may be negative only for an equality.
type Weighted struct {
	Fact   *Fact
	Weight float64
}

type linearForm struct {
	variables    []int
	coefficients []interval.Interval
	constant     interval.Interval
}

func (s *Shape) linearForm() *linearForm {
	form := s.linear.Load()
	if form == nil && s.poly.Degree() <= 1 {
		form = &linearForm{}
		for _, t := range s.poly.Terms() {
			if v := exact.First(t.Monomial); v == exact.None {
				form.constant = interval.Of(t.Coefficient)
			} else {
				form.variables, form.coefficients = append(form.variables, v), append(form.coefficients, interval.Of(t.Coefficient))
			}
		}
		s.linear.Store(form)
	}
	return form
}

// linearSum is scratch memory for a dense sum of sparse forms.
type linearSum struct {
	coefficients []interval.Interval
	isTouched    []bool
	touched      []int
	constant     interval.Interval
}

var linearSums = sync.Pool{New: func() any { return new(linearSum) }}

func (s *linearSum) add(form *linearForm, weight float64) {
	for i, v := range form.variables {
		for v >= len(s.coefficients) {
			s.coefficients, s.isTouched = append(s.coefficients, interval.Interval{}), append(s.isTouched, false)
		}
		if !s.isTouched[v] {
			s.isTouched[v], s.touched = true, append(s.touched, v)
		}
		s.coefficients[v] = s.coefficients[v].Add(form.coefficients[i].Scale(weight))
	}
	s.constant = s.constant.Add(form.constant.Scale(weight))
}

func (s *linearSum) release() {
	for _, v := range s.touched {
		s.coefficients[v], s.isTouched[v] = interval.Interval{}, false
	}
	s.touched, s.constant = s.touched[:0], interval.Interval{}
	linearSums.Put(s)
}

// Linear is Frame.Rounded for a linear target and linear facts, with no frame: the bound that an LP's duals prove.
func (t *Theory) Linear(target *Shape, box Box, rows ...Weighted) *Fact {
	sum, _ := linearSums.Get().(*linearSum)
	defer sum.release()
	if target.linearForm() == nil {
		return nil
	}
	sum.add(target.linearForm(), 1)
	relation := Nonnegative
	for _, row := range rows {
		if row.Fact == nil || row.Fact.shape.linearForm() == nil || row.Weight-row.Weight != 0 || (row.Weight < 0 && row.Fact.relation != Zero) {
			return nil
		}
		if sum.add(row.Fact.shape.linearForm(), -row.Weight); row.Fact.relation == Positive && row.Weight > 0 {
			relation = Positive
		}
	}
	values, ranges := sum.constant, make([]*Fact, 0, len(sum.touched))
	for _, v := range sum.touched {
		c := sum.coefficients[v]
		r, limits := box.ends(v)
		if c.Hi > 0 {
			ranges = append(ranges, r.Lo)
		}
		if c.Lo < 0 {
			ranges = append(ranges, r.Hi)
		}
		values = values.Add(c.Mul(limits))
	}
	if !(math.Abs(values.Lo) < math.MaxFloat64) {
		return nil
	}
	return (&Frame{theory: t}).conclude(Step{Rows: rows, Ranges: ranges}, target, poly.FromFloat(values.Lo), relation)
}
