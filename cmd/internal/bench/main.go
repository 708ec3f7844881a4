// Bench times blv beside CSDP and SDPA, from the project's own files.
//
// For each bundled example it finds the relaxations that the article's
// algorithm needs, exports them, and gives each to every solver that is
// installed. That yields two ratios: of "blv sdp" to the faster peer on the same
// SDP, and of "blv solve" on a model to CSDP on that model's relaxations. All
// times are of whole processes.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/blv-lang/blv/cmd/internal/cli"
	"github.com/blv-lang/blv/runtime"
	"github.com/blv-lang/blv/stdlib"
)

const (
	// agreement is how near two solvers' optima must be, relative to 1 or their size.
	agreement = 1e-4
	// leastTime is what a peer must take for a ratio to be of more than starting a process.
	leastTime = 50 * time.Millisecond
)

type bench struct {
	Examples []string      `arg:"" optional:"" help:"The bundled examples to run; by default, all."`
	Blv      string        `help:"The blv to time." default:"bin/blv"`
	Limit    time.Duration `help:"The longest that one process may take." default:"5m"`

	folder      string
	logRatios   []float64
	solve, csdp time.Duration // over the models that both finished
}

func main() { cli.Main("bench", "Time blv beside CSDP and SDPA.", new(bench)) }

// Validate is kong's hook for refusing a name before any work.
func (b *bench) Validate() error {
	for _, name := range b.Examples {
		if _, ok := stdlib.Lookup(name); !ok {
			return fmt.Errorf("no example is named %q", name)
		}
	}
	return nil
}

func (b *bench) Run(ctx context.Context) (err error) {
	if b.folder, err = os.MkdirTemp("", "blv-bench"); err != nil {
		return err
	}
	defer os.RemoveAll(b.folder)
	for _, example := range stdlib.Examples() {
		if len(b.Examples) == 0 || slices.Contains(b.Examples, example.Name) {
			if err := b.race(ctx, example); err != nil {
				return fmt.Errorf("%s: %w", example.Name, err)
			}
		}
	}
	if len(b.logRatios) > 0 {
		sum := 0.0
		for _, r := range b.logRatios {
			sum += r
		}
		fmt.Printf("blv sdp: %.2f times the speed of the faster peer that agrees (geometric mean of %d SDPs)\n",
			math.Exp(sum/float64(len(b.logRatios))), len(b.logRatios))
	}
	if b.csdp > 0 {
		fmt.Printf("blv solve: %.3fs, against %.3fs for CSDP on the article's relaxations: %.1f times the speed\n",
			b.solve.Seconds(), b.csdp.Seconds(), b.csdp.Seconds()/b.solve.Seconds())
	}
	return nil
}

// solved is what the race needs of "blv solve --json".
type solved struct {
	Status runtime.Status
	Loops  []struct{ Order int }
}

func (b *bench) race(ctx context.Context, example stdlib.Example) error {
	model := filepath.Join(b.folder, example.Name+".blv")
	if err := os.WriteFile(model, []byte(example.Source), 0o666); err != nil {
		return err
	}
	var auto, plain solved
	elapsed, output := b.best(ctx, b.Blv, "solve", model, "--json")
	if err := json.Unmarshal(output, &auto); err != nil {
		return fmt.Errorf("%s solve gave no result: %w", b.Blv, err)
	}
	fmt.Printf("%-22s blv solve %8.3fs %s\n", example.Name, elapsed.Seconds(), auto.Status)
	_, output = b.once(ctx, b.Blv, "solve", model, "--json", "--method=plain", "--time-limit=0")
	if json.Unmarshal(output, &plain) != nil || plain.Status != runtime.Optimal {
		fmt.Println("  the article's algorithm does not solve it within the limit")
		return ctx.Err()
	}
	var baseline time.Duration
	for k, loop := range plain.Loops {
		relaxation := filepath.Join(b.folder, fmt.Sprintf("%s_P%d.dat-s", example.Name, k))
		b.once(ctx, b.Blv, "export", model, "-o", relaxation, "--method=plain", "--time-limit=0", "--loop="+strconv.Itoa(k), "--order="+strconv.Itoa(loop.Order))
		if _, err := os.Stat(relaxation); err != nil {
			return fmt.Errorf("loop %d was not exported: %w", k, err)
		}
		fmt.Printf("  P%-2d order %-10d", k, loop.Order)
		baseline += b.raceSDP(ctx, relaxation)
	}
	if auto.Status == runtime.Optimal {
		b.solve, b.csdp = b.solve+elapsed, b.csdp+baseline
	}
	return nil
}

// raceSDP prints a row of times, and returns CSDP's.
func (b *bench) raceSDP(ctx context.Context, file string) (csdp time.Duration) {
	ours, value := b.solver().solve(ctx, b, file)
	fmt.Printf(" blv sdp   %8.3fs %12.7g", ours.Seconds(), value)
	var agreeing []time.Duration
	for _, peer := range installedPeers(b.folder) {
		elapsed, theirs := peer.solve(ctx, b, file)
		fmt.Printf("   %s %8.3fs %12.7g", peer.program, elapsed.Seconds(), theirs)
		if math.Abs(theirs-value) <= agreement*max(1, math.Abs(value)) {
			agreeing = append(agreeing, elapsed)
		} else {
			fmt.Print(" (differs)")
		}
		if peer.program == "csdp" {
			csdp = elapsed
		}
	}
	fmt.Println()
	if len(agreeing) > 0 && slices.Min(agreeing) >= leastTime {
		b.logRatios = append(b.logRatios, math.Log(slices.Min(agreeing).Seconds()/ours.Seconds()))
	}
	return csdp
}
