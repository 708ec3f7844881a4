package domain

import (
	"math"

	"github.com/blv-lang/blv/runtime/internal/columns/form"
)

// Effort says how far propagation goes.
type Effort struct {
	// Share is the part of a range that a new bound must cut off.
	Share float64
	// Passes limits the work, in passes over all rows.
	Passes int
}

// The efforts for a root, and for any other node.
var (
	Thorough = Effort{0.001, 20}
	Brisk    = Effort{0.25, 3}
)

// Propagate draws conclusions from the bounds added since its last call. It returns false if they contradict each other.
func (d *Domain) Propagate(effort Effort) bool {
	work := effort.Passes * (d.size + 30)
	for next := 0; d.clash == nil; {
		if last := len(d.pending) - 1; last >= 0 {
			side := d.pending[last]
			d.pending, d.isPending[side] = d.pending[:last], false
			d.follow(side, effort, work > 0)
			work--
			continue
		}
		if next == len(d.queue) || work <= 0 {
			break
		}
		h := &d.halves[d.queue[next]]
		d.isQueued[d.queue[next]] = false
		next, work = next+1, work-len(h.terms)
		d.scan(h, effort)
	}
	d.forget()
	d.Work += effort.Passes*(d.size+30) - work
	return d.clash == nil
}

func (d *Domain) forget() {
	for _, side := range d.pending {
		d.isPending[side] = false
	}
	for _, i := range d.queue {
		d.isQueued[i] = false
	}
	d.pending, d.queue = d.pending[:0], d.queue[:0]
}

func (d *Domain) enqueue(i int32) {
	if !d.isQueued[i] {
		d.isQueued[i], d.queue = true, append(d.queue, i)
	}
}

// follow passes a side's new bound on to its pairs, products and rows.
func (d *Domain) follow(side form.Side, effort Effort, withProducts bool) {
	for i := range d.gaps[side] {
		g := &d.gaps[side][i]
		if other := &g.pair.Gaps[1-g.which]; g.isOpenAt(d.Limits[side]) && !d.IsShut(other) {
			d.push(&Bound{Side: other.Side.Opposite(), Limit: -other.End, hard: true, reason: g})
		}
	}
	for _, i := range d.watchers[side] {
		d.enqueue(i)
	}
	for _, i := range d.products[side.Variable()] {
		if p := &d.Form.Products[i]; !withProducts {
			return
		} else if p.Variable == side.Variable() {
			d.boundBase(p, effort)
		} else {
			d.boundProduct(p, effort)
		}
	}
}

func (g *pairGap) isOpenAt(limit float64) bool {
	end := g.pair.Gaps[g.which].End
	return limit-end > noticeable(end)
}

// scan bounds each term of a half by what the others can reach.
func (d *Domain) scan(h *half, effort Effort) {
	// Each bound takes a pass over its row to prove, so a long row bounds only its slack and its integers.
	const roundoff, longest = 1e-15, 400
	reach, size, endless := h.constant, math.Abs(h.constant), -1
	for i, t := range h.terms {
		if most := -t.weight * d.Limits[t.side.Opposite()]; most <= math.MaxFloat64 {
			reach, size = reach+most, size+math.Abs(most)
		} else if endless < 0 {
			endless = i
		} else {
			return
		}
	}
	reach += roundoff * size
	if endless >= 0 {
		d.offer(h.terms[endless].side, -reach/h.terms[endless].weight, effort, h)
		return
	}
	for _, t := range h.terms {
		if len(h.terms) > longest && !d.isWhole[t.side.Variable()] && t.side.Variable() != h.row.Slack {
			continue
		}
		if top := -d.Limits[t.side.Opposite()]; t.weight*(top-d.Limits[t.side]) > reach {
			d.offer(t.side, top-reach/t.weight, effort, h)
		}
	}
}

// offer adds an implied bound, if it is worth having.
func (d *Domain) offer(side form.Side, limit float64, effort Effort, why reason) {
	const vast, wholeMargin = 1e14, 1e-6
	if !(math.Abs(limit) < vast) {
		return
	}
	old, top, isWhole := d.Limits[side], -d.Limits[side.Opposite()], d.isWhole[side.Variable()]
	if isWhole {
		limit = math.Ceil(limit - wholeMargin - noticeable(limit))
	}
	gain := limit - old
	if gain <= noticeable(limit) {
		return
	}
	isWorth := gain >= effort.Share*min(top-old, max(1, math.Abs(limit))) || (isWhole && top-old < 1000) || d.crosses(side, limit)
	for i := 0; i < len(d.gaps[side]) && !isWorth; i++ {
		isWorth = d.gaps[side][i].isOpenAt(limit) && !d.gaps[side][i].isOpenAt(old)
	}
	if isWorth {
		if !d.crosses(side, limit) {
			limit = min(limit, top)
		}
		d.push(&Bound{Side: side, Limit: limit, hard: isWhole, reason: why})
	}
}

// boundProduct bounds a product by its factors' ranges.
func (d *Domain) boundProduct(p *form.Product, effort Effort) {
	values := d.rangeOf(p.Left).Mul(d.rangeOf(p.Right))
	if p.IsSquare() {
		values = d.rangeOf(p.Left)
		values.Lo, values.Hi = values.Lo-p.Centre.Float(), values.Hi-p.Centre.Float()
		values = values.Pow(2)
	}
	d.offer(form.Lower(p.Variable), values.Lo, effort, (*byFactors)(p))
	d.offer(form.Upper(p.Variable), -values.Hi, effort, (*byFactors)(p))
}

// boundBase bounds what is squared by the square's upper bound.
func (d *Domain) boundBase(p *form.Product, effort Effort) {
	const least = 1e-4 // a flatter tangent would magnify rounding
	radius, centre := max(least, math.Sqrt(max(0, d.Hi(p.Variable)))), p.Centre.Float()
	for _, side := range [2]form.Side{form.Lower(p.Left), form.Upper(p.Left)} {
		if limit := side.Sign()*centre - radius; limit-d.Limits[side] > effort.Share*radius {
			h := halfOf(p.Tangent(-side.Sign()*radius), 1)
			d.offer(side, limit, effort, &h)
		}
	}
}
