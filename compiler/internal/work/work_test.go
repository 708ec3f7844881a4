package work_test

import (
	"context"
	"errors"
	"testing"

	"github.com/blv-lang/blv/compiler/internal/fixture"
	"github.com/blv-lang/blv/compiler/internal/work"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

func TestAMeterRefusesForGoodOnceItHas(t *testing.T) {
	m := work.New(t.Context(), 10)
	if !m.Spend(6) || m.Spent() || m.Spend(5) || m.Spend(1) || !m.Spent() {
		t.Error("10 units should buy 6, and then nothing")
	}
	if m := work.New(work.Capped(t.Context(), 3), 10); m.Spend(4) {
		t.Error("the cap is ignored")
	}
}

func TestOperationsAreExactOrRefused(t *testing.T) {
	p, image := fixture.Poly(t, "(y[1] - x[1] + 1)^4"), fixture.Poly(t, "x[1] + y[2]")
	images := map[int]poly.Poly{2: image}
	for name, c := range map[string]struct {
		operation func(m *work.Meter) poly.Poly
		want      poly.Poly
	}{
		"Mul":        {func(m *work.Meter) poly.Poly { return m.Mul(p, image) }, p.Mul(image)},
		"Substitute": {func(m *work.Meter) poly.Poly { return m.Substitute(p, images) }, p.Substitute(images)},
		"Replace":    {func(m *work.Meter) poly.Poly { return m.Replace(p, 2, image) }, p.Substitute(images)},
		"Divide":     {func(m *work.Meter) poly.Poly { q, _ := m.Divide(p.Mul(image), image); return q }, p},
	} {
		rich, poor := work.New(t.Context(), 10_000), work.New(t.Context(), 5)
		if got := c.operation(rich); !got.Equal(c.want) || rich.Spent() {
			t.Errorf("%s gives %v", name, got)
		}
		if c.operation(poor); !poor.Spent() {
			t.Errorf("%s costs next to nothing", name)
		}
	}
}

func TestAwaitDoesNotWaitPastItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	stuck := make(chan error)
	defer close(stuck)
	if err := work.Await(ctx, func() error { cancel(); return <-stuck }); !errors.Is(err, context.Canceled) || work.New(ctx, 10).Spend(1) {
		t.Errorf("got %v", err)
	}
}
