package main

import (
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	goruntime "runtime"
	"slices"
	"strconv"
	"time"

	"golang.org/x/sys/cpu"
)

// solver is a program that takes an SDPA file as its last argument.
type solver struct {
	program   string
	arguments []string
	optimum   *regexp.Regexp // in SDPA's convention
}

func (b *bench) solver() solver {
	return solver{b.Blv, []string{"sdp", "--json"}, regexp.MustCompile(`"objective": *([^,\s]+)`)}
}

func installedPeers(folder string) []solver {
	sdpa := []string{"-o", filepath.Join(folder, "sdpa.out"), "-numThreads", strconv.Itoa(goruntime.NumCPU()), "-ds"}
	return slices.DeleteFunc([]solver{
		{"csdp", nil, regexp.MustCompile(`Dual objective value: *(\S+)`)},
		{"sdpa", sdpa, regexp.MustCompile(`objValPrimal *= *(\S+)`)},
	}, func(s solver) bool {
		_, err := exec.LookPath(s.program)
		return err != nil
	})
}

// solve returns the time and the optimum, which is NaN if none was printed.
func (s solver) solve(ctx context.Context, b *bench, file string) (time.Duration, float64) {
	elapsed, output := b.best(ctx, s.program, append(slices.Clone(s.arguments), file)...)
	if match := s.optimum.FindSubmatch(output); match != nil {
		if value, err := strconv.ParseFloat(string(match[1]), 64); err == nil {
			return elapsed, value
		}
	}
	return elapsed, math.NaN()
}

// best returns the least time of up to three runs; a slow command runs once.
func (b *bench) best(ctx context.Context, program string, arguments ...string) (time.Duration, []byte) {
	const runs, patience = 3, 700 * time.Millisecond
	least, output := b.once(ctx, program, arguments...)
	for i := 1; i < runs && least < patience; i++ {
		elapsed, _ := b.once(ctx, program, arguments...)
		least = min(least, elapsed)
	}
	return least, output
}

func (b *bench) once(ctx context.Context, program string, arguments ...string) (time.Duration, []byte) {
	ctx, cancel := context.WithTimeout(ctx, b.Limit)
	defer cancel()
	command := exec.CommandContext(ctx, program, arguments...)
	command.Env, command.Stderr = append(os.Environ(), bestKernels()...), os.Stderr
	started := time.Now()
	output, _ := command.Output() // solvers exit nonzero at reduced accuracy, so the output is what is judged
	return time.Since(started), output
}

// bestKernels tells the peers' OpenBLAS what the processor can do: it falls back to slow code on one newer than itself.
func bestKernels() []string {
	switch {
	case cpu.X86.HasAVX512DQ:
		return []string{"OPENBLAS_CORETYPE=SkylakeX"}
	case cpu.X86.HasAVX2:
		return []string{"OPENBLAS_CORETYPE=Haswell"}
	}
	return nil
}
