package runtime_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
)

const market = `
param demand = 10
upper { var leader >= 0; maximize leader*(demand - leader - rival) }
lower { var rival >= 0; maximize rival*(demand - leader - rival) }`

func ExampleSolve() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	program, err := compiler.Compile(ctx, "market.blv", []byte(market), compiler.Options{})
	if err != nil {
		log.Print(err)
		return
	}
	for _, demand := range []string{"4", "12"} {
		result, err := runtime.Solve(ctx, program, runtime.Options{Parameters: map[string]string{"demand": demand}})
		if err != nil {
			log.Print(err)
			return
		}
		fmt.Println(result.Status, result.Objective, result.Variables[0].Name, result.Variables[0].Elements)
	}
	// Output:
	// optimal 2 leader [2]
	// optimal 18 leader [6]
}

// A progress callback sees the bounds as they move, and may end the run through its context.
func ExampleSolve_progress() {
	program, err := compiler.Compile(context.Background(), "market.blv", []byte(market), compiler.Options{})
	if err != nil {
		log.Print(err)
		return
	}
	var last runtime.Progress
	if _, err = runtime.Solve(context.Background(), program, runtime.Options{Progress: func(p runtime.Progress) { last = p }}); err != nil {
		log.Print(err)
		return
	}
	fmt.Printf("best %.3f, bound %.3f\n", last.Objective, last.Bound)
	// Output: best 12.500, bound 12.500
}
