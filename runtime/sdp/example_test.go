package sdp_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/blv-lang/blv/runtime/sdp"
)

// The least y0 + 4·y1 for which [y0 1; 1 y1] is positive semidefinite.
func ExampleSolve() {
	problem := &sdp.Problem{
		Cost: []float64{1, 4},
		Blocks: []sdp.Block{{Size: 2, Entries: []sdp.Entry{
			{Matrix: 1, Row: 0, Col: 0, Value: 1},
			{Matrix: 2, Row: 1, Col: 1, Value: 1},
			{Matrix: 0, Row: 0, Col: 1, Value: -1}, // F_0 is subtracted
		}}},
		Radius: []float64{10, 10},
	}
	result, err := sdp.Solve(context.Background(), problem, sdp.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v at %.2f, and nothing is below %.6f\n", result.Status, result.Y, result.Bound)
	// Output: optimal at [2.00 0.50], and nothing is below 4.000000
}

func ExampleRead() {
	problem, err := sdp.Read(strings.NewReader(`* The largest eigenvalue of [2 1; 1 2]
1 = unknowns
1 = blocks
{2}
{1}
0 1 1 1 2
0 1 1 2 1
0 1 2 2 2
1 1 1 1 1
1 1 2 2 1
`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := sdp.Solve(context.Background(), problem, sdp.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.6f\n", result.Status, result.Objective)
	// Output: optimal 3.000000
}
