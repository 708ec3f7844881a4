package bytecode_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/runtime/bytecode"
	"github.com/blv-lang/blv/runtime/bytecode/poly"
)

// A compiled program runs with no compiler, at any values of its parameters.
func ExampleDecode() {
	file, err := os.ReadFile("../../testdata/format1.blvc")
	if err != nil {
		log.Fatal(err)
	}
	program, err := bytecode.Decode(file)
	if err != nil {
		log.Fatal(err)
	}
	set := map[string]string{"demand": "6", "cost": "[1, 0]"}
	result, err := runtime.Solve(context.Background(), program, runtime.Options{Parameters: set})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s %.3f\n", result.Status, result.Objective)
	// Output: optimal 24.828
}

func ExampleModel_Bind() {
	model := bytecode.Model{Parameters: []bytecode.Parameter{{Name: "cost", Shape: []int{2}, Default: make([]poly.Rat, 2)}}}
	fmt.Println(model.Bind(map[string]string{"cost": "[0.1, 1/3]"}))
	_, err := model.Bind(map[string]string{"costs": "1"})
	fmt.Println(err)
	// Output:
	// [1/10 1/3] <nil>
	// there is no parameter "costs"; the parameters are cost (a vector of length 2)
}
