// Blv compiles, solves and inspects bilevel polynomial problems.
//
// Each command is a struct of flags in a file of its own, with a Run method
// that calls the compiler and the runtime. What they print is built under
// cmd/internal. docs/commands.md is the manual.
package main

import "github.com/blv-lang/blv/cmd/internal/cli"

const description = `Solve bilevel polynomial problems to proved global optimality.

Examples:

	blv example kkt_trap > trap.blv
	blv solve trap.blv
	blv inspect trap.blv --show kkt`

type globalFlags struct {
	Version cli.VersionFlag `help:"Print the version."`
}

func main() {
	cli.Main("blv", description, new(globalFlags), []cli.Command{
		{Name: "solve", Flags: new(solveCommand), Help: "Solve a model or a compiled program."},
		{Name: "verify", Flags: new(verifyCommand), Help: "Check a certificate against its model, in exact arithmetic."},
		{Name: "compile", Flags: new(compileCommand), Help: "Compile a model ahead of time."},
		{Name: "check", Flags: new(checkCommand), Help: "Report errors and warnings, and solve nothing."},
		{Name: "inspect", Flags: new(inspectCommand), Help: "Show what was generated from a model."},
		{Name: "export", Flags: new(exportCommand), Help: "Write a relaxation in SDPA sparse format."},
		{Name: "sdp", Flags: new(sdpCommand), Help: "Solve an SDP in SDPA sparse format."},
		{Name: "report", Flags: new(reportCommand), Help: "Solve, and write one self-contained HTML page."},
		{Name: "sweep", Flags: new(sweepCommand), Help: "Solve over a grid of parameter values."},
		{Name: "fmt", Flags: new(fmtCommand), Help: "Format models, keeping comments."},
		{Name: "import", Flags: new(importCommand), Help: "Write an MPS file as a model."},
		{Name: "example", Flags: new(exampleCommand), Help: "List or print the bundled models."},
	}...)
}
