// Package cli is the frame that blv and blvrun share: flag parsing, exit
// statuses, interrupts, the terminal, and reading and writing files.
//
// A command is a struct of flags with a method Run(context.Context) error. The
// context ends on an interrupt, and the error decides the exit status.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	goruntime "runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"syscall"
	"time"

	"github.com/alecthomas/kong"
)

// ExitError ends the process with its value as the status. The command has already said why.
type ExitError int

// The exit statuses besides 0.
const (
	BadInput    ExitError = 1
	BadUsage    ExitError = 2
	Unproved    ExitError = 3
	Interrupted ExitError = 130
)

func (e ExitError) Error() string { return "exit status " + strconv.Itoa(int(e)) }

// LocatedError is a message that opens with its own file and line, and so needs no program name.
type LocatedError struct{ error }

// Located marks err as a LocatedError.
func Located(err error) error { return LocatedError{err} }

// version is set by the linker in a release.
var version string

// Version is the release, or the module's version after go install.
func Version() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}

// VersionFlag prints the version and exits.
type VersionFlag bool

// BeforeReset is kong's hook for acting before required arguments are missed.
func (VersionFlag) BeforeReset(app *kong.Kong) error {
	_, err := fmt.Fprintf(app.Stdout, "%s %s %s/%s\n", app.Model.Name, Version(), goruntime.GOOS, goruntime.GOARCH)
	if err == nil {
		app.Exit(0)
	}
	return err
}

// Command is a subcommand.
type Command struct {
	Name, Help string
	Flags      interface{ Run(context.Context) error }
}

// Main parses the process's arguments by a kong grammar and its subcommands, runs what they choose, and exits.
func Main[Grammar any](name, description string, grammar *Grammar, commands ...Command) {
	tuneCollector()
	args := arguments()
	// kong takes a millisecond to reflect on all commands, which a small model would notice.
	if i := slices.IndexFunc(commands, func(c Command) bool { return len(args) > 0 && c.Name == args[0] }); i >= 0 {
		commands = commands[i : i+1]
	}
	options := []kong.Option{kong.Name(name), kong.Description(description), kong.ConfigureHelp(kong.HelpOptions{Compact: true, WrapUpperBound: 100})}
	for _, c := range commands {
		options = append(options, kong.DynamicCommand(c.Name, c.Help, "", c.Flags))
	}
	command, err := kong.Must(grammar, options...).Parse(args)
	if err != nil {
		explainUsage(name, err)
		exit(BadUsage)
	}
	ctx := interruptible()
	command.BindTo(ctx, (*context.Context)(nil))
	err = command.Run()
	if ctx.Err() != nil {
		exit(Interrupted)
	}
	exit(Report(name, err))
}

// arguments returns the process's, with "help COMMAND" as "COMMAND --help".
func arguments() []string {
	if len(os.Args) > 1 && os.Args[1] == "help" {
		return append(os.Args[2:], "--help")
	}
	return os.Args[1:]
}

func explainUsage(name string, err error) {
	command := name
	if failure, ok := errors.AsType[*kong.ParseError](err); ok && failure.Context != nil {
		if len(os.Args) == 1 {
			failure.Context.Stdout = os.Stderr
			_ = failure.Context.PrintUsage(false) // with standard error gone, there is nobody to tell
			return
		}
		if chosen := failure.Context.Selected(); chosen != nil {
			command += " " + chosen.Name
		}
	}
	fmt.Fprintf(os.Stderr, "%s: %v\nRun \"%s --help\" for usage.\n", name, err, command)
}

// Report prints err, if it has something to say, and returns the exit status that it calls for.
func Report(name string, err error) ExitError {
	if err == nil {
		return 0
	}
	if status, ok := errors.AsType[ExitError](err); ok {
		return status
	}
	if _, ok := errors.AsType[LocatedError](err); !ok {
		fmt.Fprint(os.Stderr, name, ": ")
	}
	fmt.Fprintln(os.Stderr, err)
	return BadInput
}

// interruptPatience is how long an interrupted command may take to print what it has.
const interruptPatience = 2 * time.Second

// interruptible returns a context that an interrupt ends. A second interrupt
// ends the process, as does a command's failing to heed the first.
func interruptible() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		cancel()
		select {
		case <-signals:
		case <-time.After(interruptPatience + time.Duration(extraPatience.Load())):
		}
		exit(Interrupted)
	}()
	return ctx
}
