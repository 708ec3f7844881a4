package exact_test

import (
	"fmt"
	"testing"

	"github.com/blv-lang/blv/runtime/bytecode/exact"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

type units int

func (u *units) Spend(n int) bool { *u -= units(n); return *u >= 0 }
func (u *units) Spent() bool      { return *u < 0 }
func (*units) Cost(int) int       { return 1 }

func vectorOf(values ...int64) exact.Vector {
	var entries []exact.Entry
	for i, value := range values {
		entries = append(entries, exact.Entry{Column: i, Value: poly.Int(value)})
	}
	return exact.Sum(entries)
}

func TestTagsSayHowAVectorLiesInTheSpan(t *testing.T) {
	budget := units(100)
	span := exact.NewEchelon(&budget)
	span.Insert(vectorOf(1, 2, 3).Tagged(0))
	span.Insert(vectorOf(0, 1, 1).Tagged(1))
	// (2, 1, 3) is twice the first less three times the second.
	if tags, rest := span.Reduce(vectorOf(2, 1, 3)).Split(); len(rest) > 0 || fmt.Sprint(tags.At(exact.Tag(0)), tags.At(exact.Tag(1))) != "-2 3" {
		t.Errorf("got the tags %v, and %v", tags, rest)
	}
	if span.Insert(vectorOf(2, 1, 3)) || !span.Insert(vectorOf(2, 1, 4)) || span.Rank() != 3 || budget == 100 {
		t.Errorf("the rank is %d, with %d units left", span.Rank(), budget)
	}
}
