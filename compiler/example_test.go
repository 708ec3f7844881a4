package compiler_test

import (
	"context"
	"fmt"
	"log"

	"github.com/blv-lang/blv/compiler"
	"github.com/blv-lang/blv/runtime"
)

const market = `
param intercept = 10
upper { var leader >= 0; maximize (intercept - leader - rival)*leader }
lower { var rival >= 0; maximize (intercept - leader - rival)*rival }
`

// Compile once, and solve at any values of the parameters. bytecode.Encode
// makes a file of the program, and bytecode.Decode loads it.
func Example() {
	ctx := context.Background()
	program, err := compiler.Compile(ctx, "market.blv", []byte(market), compiler.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, intercept := range []string{"8", "12"} {
		result, err := runtime.Solve(ctx, program, runtime.Options{Parameters: map[string]string{"intercept": intercept}})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: profit %.2f at %.2f\n", result.Status, result.Objective, result.Variables[0].Elements[0])
	}
	// Output:
	// optimal: profit 8.00 at 4.00
	// optimal: profit 18.00 at 6.00
}

func ExampleCheck() {
	_, err := compiler.Check(context.Background(), "model.blv", []byte("upper { var x; minimize 2x }"), compiler.Options{})
	fmt.Println(err)
	// Output:
	// model.blv:1:26: error: an operator is missing before "x"
	//   upper { var x; minimize 2x }
	//                            ^
	//   help: to multiply, write 2*x
}
