package piece

import (
	"math"

	"github.com/blv-lang/blv/runtime/bytecode/poly"
	"github.com/blv-lang/blv/runtime/internal/derive"
	"github.com/blv-lang/blv/runtime/internal/infer"
	"github.com/blv-lang/blv/runtime/internal/interval"
)

// Positive returns p > 0 if a row or the box shows it, and otherwise nil. p may have any variables.
func (s *System) Positive(p poly.Poly) *infer.Fact {
	image := s.Images.Apply(p)
	positive := s.strictRow(image, nil)
	if positive == nil {
		positive = s.aboveZero(image)
	}
	return s.Unreduce(positive, p)
}

// Nonnegative returns p ≥ 0 if a row or the box shows it, and otherwise nil.
func (s *System) Nonnegative(p poly.Poly) *infer.Fact {
	image := s.Images.Apply(p)
	for _, row := range s.Rows {
		if ratio, is := derive.Ratio(image, row.Poly()); is && (ratio.Sign() > 0 || row.Relation() == infer.Zero) {
			return s.Unreduce(derive.Multiple(ratio, row.Fact), p)
		}
	}
	const rounding = 1e-12
	if values := s.values(image); values.Lo < 0 && !(-values.Lo < rounding*values.Width() || math.IsInf(values.Hi, 1)) {
		return nil
	}
	for _, frame := range s.frames(image) {
		if f := derive.Weakened(frame.Exact(infer.NewShape(image), s.Box), image); f != nil {
			return s.Unreduce(f, p)
		}
	}
	return nil
}

// Unreduce says of p what f says of p's image. A contradiction stays one.
func (s *System) Unreduce(f *infer.Fact, p poly.Poly) *infer.Fact {
	if f.IsFalse() {
		return f
	}
	return s.Theory.Restate(f, p, s.Images)
}

// strictRow returns p > 0 from a row, other than one, that is a multiple of it.
func (s *System) strictRow(p poly.Poly, except *infer.Fact) *infer.Fact {
	for _, row := range s.Rows {
		if row.Relation() != infer.Positive || row.Fact == except {
			continue
		}
		if ratio, is := derive.Ratio(p, row.Poly()); is && ratio.Sign() > 0 {
			return derive.Multiple(ratio, row.Fact)
		}
	}
	return nil
}

// aboveZero returns p > 0 if interval arithmetic shows it.
func (s *System) aboveZero(p poly.Poly) *infer.Fact {
	if !(s.values(p).Lo > 0) {
		return nil
	}
	for _, frame := range s.frames(p) {
		if f := derive.Weakened(frame.Rounded(infer.NewShape(p), s.Box), p); f != nil && f.Relation() == infer.Positive {
			return f
		}
	}
	return nil
}

// frames returns those in which to bound p: at the origin and, unless p is linear, at the middle of the box.
func (s *System) frames(p poly.Poly) []*infer.Frame {
	if p.Degree() < 2 {
		return []*infer.Frame{s.Theory.Frame(nil)}
	}
	return []*infer.Frame{s.Theory.Frame(nil), s.Middle(p.Variables())}
}

// values encloses those of a polynomial in the free variables.
func (s *System) values(p poly.Poly) interval.Interval {
	values := s.valuesAtOrigin(p)
	if p.Degree() > 1 && values.Lo <= 0 && values.Hi >= 0 {
		frame := s.Middle(p.Variables())
		if e, fits := frame.Enclose(infer.NewShape(p)); fits {
			centred, _ := frame.Values(e, s.Box)
			values = values.Meet(centred)
		}
	}
	return values
}

func (s *System) valuesAtOrigin(p poly.Poly) (sum interval.Interval) {
	for _, t := range p.Terms() {
		product := interval.Of(t.Coefficient)
		for v, e := range t.Monomial.Factors() {
			product = product.Mul(s.Box.Interval(v).Pow(e))
		}
		sum = sum.Add(product)
	}
	return sum
}

// Middle returns the frame in which the variables' ranges are about [-1, 1].
func (s *System) Middle(variables []int) *infer.Frame {
	axes := make([]infer.Axis, len(variables))
	for i, v := range variables {
		axes[i] = s.axis(v)
	}
	return s.Theory.Frame(axes)
}

// axis covers v's range. Its numbers have few bits, which keeps a certificate short and quick to check.
func (s *System) axis(v int) infer.Axis {
	const centreBits, radiusBits = 7, 5
	r := s.Box.Interval(v)
	if !r.Bounded() {
		end := r.Clamp(0)
		if !math.IsInf(r.Lo, 0) {
			end = r.Lo
		} else if !math.IsInf(r.Hi, 0) {
			end = r.Hi
		}
		return infer.Axis{Variable: v, Centre: end, Radius: gridFor(max(s.Units[v], math.Abs(end)), 0)}
	}
	grid := gridFor(max(r.Hi/2-r.Lo/2, narrowest*s.Units[v]), centreBits)
	centre := math.Round((r.Lo/2+r.Hi/2)/grid) * grid
	radius := max(r.Hi-centre, centre-r.Lo, grid, 0x1p-52*math.Abs(centre))
	grid = gridFor(radius, radiusBits)
	return infer.Axis{Variable: v, Centre: centre, Radius: math.Ceil(radius/grid) * grid}
}

// narrowest is the width, in units, below which a range gains nothing and its high powers underflow.
const narrowest = 1e-20

// gridFor returns the power of two that is so many bits below a positive size.
func gridFor(size float64, bits int) float64 {
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, exponent-1-bits)
}
