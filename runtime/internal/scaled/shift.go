package scaled

import (
	"errors"
	"math"
	"slices"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// ErrTooLarge says that a polynomial has too many terms once its variables are shifted.
var ErrTooLarge = errors.New("a polynomial has too many terms once its variables are centred")

const maxShiftedTerms = 200_000

// Shifter rewrites one exact polynomial in any frame. The Taylor shift is
// planned once, as a list of steps on the divisors of its monomials.
type Shifter struct {
	monomials []poly.Monomial
	exact     []poly.Rat
	rounded   []double
	steps     []step
}

// step is coefficient[to] += centre[axis]·coefficient[from].
type step struct{ to, from, axis int32 }

// NewShifter plans for p, whose variable v lies on axis axisOf[v]; nil means on axis v.
func NewShifter(p poly.Poly, axisOf []int) (*Shifter, error) {
	s := &Shifter{}
	index := make(map[poly.Monomial]int, 2*len(p.Terms()))
	find := func(m poly.Monomial) int {
		i, known := index[m]
		if !known {
			i = len(s.monomials)
			index[m] = i
			s.monomials = append(s.monomials, m)
		}
		return i
	}
	for _, t := range p.Terms() {
		find(renumber(t.Monomial, axisOf))
		s.exact = append(s.exact, t.Coefficient)
		s.rounded = append(s.rounded, doubleOf(t.Coefficient))
	}
	var links []link
	for i := 0; i < len(s.monomials); i++ { //nolint:intrange // the list grows
		if len(s.monomials) > maxShiftedTerms {
			return nil, ErrTooLarge
		}
		for axis, e := range s.monomials[i].Factors() {
			lower, _ := s.monomials[i].Quo(poly.Power(axis, 1))
			links = append(links, link{step{int32(find(lower)), int32(i), int32(axis)}, e})
		}
	}
	s.steps = hornerSteps(links)
	return s, nil
}

// link is a step with the power of the axis in the monomial that it reads.
type link struct {
	step
	power int
}

// hornerSteps orders the links as repeated synthetic division, axis by axis.
func hornerSteps(links []link) []step {
	slices.SortStableFunc(links, func(a, b link) int {
		if a.axis != b.axis {
			return int(a.axis - b.axis)
		}
		return b.power - a.power
	})
	var steps []step
	for len(links) > 0 {
		end := 1
		for end < len(links) && links[end].axis == links[0].axis {
			end++
		}
		for lowest := 1; lowest <= links[0].power; lowest++ {
			for _, l := range links[:end] {
				if l.power >= lowest {
					steps = append(steps, l.step)
				}
			}
		}
		links = links[end:]
	}
	return steps
}

func renumber(m poly.Monomial, axisOf []int) poly.Monomial {
	if axisOf == nil {
		return m
	}
	var renumbered poly.Monomial
	for v, e := range m.Factors() {
		renumbered = renumbered.Mul(poly.Power(axisOf[v], e))
	}
	return renumbered
}

// In returns the polynomial in the frame's coordinates. Each coefficient's
// error is at rounding level against the largest that is not the constant.
func (s *Shifter) In(frame Frame) Poly {
	// Double-double arithmetic loses about 1e-31 of the terms that it sums.
	const lost, acceptable = 1e-29, 1e-15
	values, sizes := make([]double, len(s.monomials)), make([]float64, len(s.monomials))
	for i, c := range s.rounded {
		values[i], sizes[i] = c, math.Abs(c.hi)
	}
	for _, st := range s.steps {
		if centre := frame[st.axis].Centre; centre != 0 {
			values[st.to] = values[st.to].addProduct(centre, values[st.from])
			sizes[st.to] += math.Abs(centre) * sizes[st.from]
		}
	}
	p := make(Poly, 0, len(s.monomials))
	worstError := 0.0
	for i, m := range s.monomials {
		stretch := frame.stretch(m)
		worstError = max(worstError, lost*sizes[i]*stretch)
		if c := values[i].hi * stretch; c != 0 && math.Abs(values[i].hi) > lost*sizes[i] {
			p = append(p, Term{c, m})
		}
	}
	if worstError > acceptable*p.Norm() {
		return s.exactlyIn(frame)
	}
	return p
}

func (s *Shifter) exactlyIn(frame Frame) Poly {
	values := make([]poly.Rat, len(s.monomials))
	copy(values, s.exact)
	for _, st := range s.steps {
		values[st.to] = values[st.to].Add(poly.FromFloat(frame[st.axis].Centre).Mul(values[st.from]))
	}
	var p Poly
	for i, m := range s.monomials {
		if c := values[i].Float() * frame.stretch(m); c != 0 {
			p = append(p, Term{c, m})
		}
	}
	return p
}

func (f Frame) stretch(m poly.Monomial) float64 {
	product := 1.0
	for axis, e := range m.Factors() {
		product *= interval.Pow(f[axis].Radius, e)
	}
	return product
}

// double is the unevaluated sum hi + lo, good for about 32 digits.
type double struct{ hi, lo float64 }

func doubleOf(r poly.Rat) double {
	hi := r.Float()
	if num, den, small := r.Fraction(); small && r.BitLen() <= 53 {
		return double{hi, math.FMA(-hi, float64(den), float64(num)) / float64(den)}
	}
	if math.IsInf(hi, 0) {
		return double{hi, 0}
	}
	return double{hi, r.Sub(poly.FromFloat(hi)).Float()}
}

// addProduct returns a + c·b.
func (a double) addProduct(c float64, b double) double {
	product := float64(c * b.hi) // the conversion forbids fusing
	sum := a.hi + product
	moved := sum - a.hi
	rest := (a.hi - (sum - moved)) + (product - moved) + math.FMA(c, b.hi, -product) + c*b.lo + a.lo
	hi := sum + rest
	moved = hi - sum
	return double{hi, (sum - (hi - moved)) + (rest - moved)}
}
