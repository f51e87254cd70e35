// Package cli is the amplify command. Each command has a file; it parses, calls the library and prints.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"runtime/debug"
	"slices"

	"github.com/alecthomas/kong"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
)

// grammar is the whole command line.
type grammar struct {
	globalFlags

	Extract extractCommand `cmd:"" default:"withargs" help:"@extract"`
	Demo    demoCommand    `cmd:"" help:"Play both parties on a fresh key, in a temporary folder."`
	Budget  budgetCommand  `cmd:"" help:"Work out how long a pad can be, without a key."`
	Hash    hashCommand    `cmd:"" help:"Apply a bare hash function, with no accounting and no check of the key."`
	Stream  streamCommand  `cmd:"" help:"Hash standard input to standard output, block by block."`
	Debias  debiasCommand  `cmd:"" help:"Remove the bias of independent bits, from standard input to standard output."`
	Encrypt encryptCommand `cmd:"" help:"Send an authenticated one-time-pad message."`
	Decrypt decryptCommand `cmd:"" help:"Verify and open a message."`
	Pad     padCommand     `cmd:"" help:"See what is left of a pad, or adopt one."`
	Vectors vectorsCommand `cmd:"" help:"Check this or another implementation against known answers."`
	Bench   benchCommand   `cmd:"" help:"Measure this machine's throughput, by size and kernel tier."`
	Inspect inspectCommand `cmd:"" help:"Show the public fields of a seed file or a message."`

	Estimate estimateCommand `cmd:"" help:"Measure the min-entropy of a noise source from its samples."`
	Link     linkCommand     `cmd:"" help:"Run one end of a QKD link, from detections or noisy keys to a store."`
	Store    storeCommand    `cmd:"" help:"Hand a pad's bytes to applications as keys, by id."`
	Serve    serveCommand    `cmd:"" help:"Serve a store's keys to an application, over ETSI GS QKD 014."`

	Completion completionCommand `cmd:"" help:"Print the completion script for a shell."`
	Complete   completeCommand   `cmd:"" hidden:""`
	Man        manCommand        `cmd:"" hidden:""`
}

type globalFlags struct {
	JSON bool `help:"Print the report as one JSON object."`
	terms.Work
	Version kong.VersionFlag `help:"Print the version."`
}

var globalHelp = helpTexts{
	"extract":    "Turn a partly leaked key into a pad. This is the default, so its name can be left out.",
	"kernel":     "Force avx512, vpclmul, avx2, neon or generic (default: AMPLIFY_KERNEL, or the fastest).",
	"max_memory": "Stay within this much memory, such as 512MiB (default: what the system allows).",
}

// A session is one run of one command.
type session struct {
	globalFlags
	ctx            context.Context
	stdin          *os.File
	stdout, stderr io.Writer
	kernel         string // the tier in use
	heldBytes      int64  // memory that the command holds besides the library's
	closers        []io.Closer
	progress       progress
	warnings       []diag.Warning // that have not been printed
	announced      []string       // the kinds of warning that were printed ahead of the report
}

// Main runs the command line of this process, and exits.
func Main() {
	guardProcess()
	os.Exit(run(os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
}

// finished is the panic value that stops parsing after --help or --version.
type finished struct{}

func newParser(g *grammar, stdout, stderr io.Writer) *kong.Kong {
	return kong.Must(g,
		kong.Name("amplify"),
		kong.Description(description),
		kong.Vars{"version": "amplify " + version(), "key_formats": "auto,raw,hex,base64,bits,decimal,npy,json"},
		withHelp(globalHelp, terms.EntropyHelp, familyHelp, keyHelp,
			extractHelp, hashHelp, linkHelp, padInitHelp, streamHelp, vectorsHelp),
		kong.Writers(stdout, stderr),
		kong.Exit(func(int) { panic(finished{}) }),
		kong.WithHyphenPrefixedParameters(true), // so that a negative number gets its own message
		kong.Help(printHelp),
		kong.TypeMapper(reflect.TypeFor[string](), kong.MapperFunc(verbatim)),
		kong.TypeMapper(reflect.TypeFor[terms.Input](), kong.MapperFunc(verbatimPath)),
	)
}

// verbatim takes an argument byte for byte. kong's default mapper would corrupt a name that is not UTF-8.
func verbatim(d *kong.DecodeContext, target reflect.Value) error {
	token, err := d.Scan.PopValue("string")
	if err == nil {
		target.SetString(fmt.Sprint(token.Value))
	}
	return err
}

func verbatimPath(d *kong.DecodeContext, target reflect.Value) error {
	return verbatim(d, target.FieldByName("Path"))
}

// run returns the exit status.
func run(args []string, stdin *os.File, stdout, stderr io.Writer) (status int) {
	defer func() {
		if r := recover(); r != nil && r != (finished{}) {
			// A trace would show the arguments of functions, which may be secret.
			fmt.Fprintln(stderr, "amplify: internal error; please report it:", printable(fmt.Sprint(r)))
			status = diag.StatusIO
		}
	}()
	if len(args) == 0 {
		args = []string{"--help"}
		status = diag.StatusUsage
	}
	var g grammar
	s := &session{
		ctx:      context.Background(),
		stdin:    stdin,
		stdout:   stdout,
		stderr:   stderr,
		progress: newProgress(stderr),
	}
	defer s.close()

	command, err := newParser(&g, stdout, stderr).Parse(args)
	if err == nil {
		err = checkFlags(command)
	}
	if isClosedPipe(err) { // while the help was printed
		return s.fail(err)
	}
	if err != nil {
		return s.fail(diag.Advise(diag.Invalid("%v", err), "See `%s --help`.", commandName(err)))
	}
	s.globalFlags = g.globalFlags
	if onWindows {
		s.warnOfCarets(command)
	}
	if s.MaxMemory > 0 { // by default, garbage may pile up to the size of the work
		const garbagePercent = 3
		defer debug.SetGCPercent(debug.SetGCPercent(garbagePercent))
	}
	s.kernel, err = amplify.Kernel(s.options()...)
	if err == nil {
		err = command.Run(s)
	}
	if err != nil {
		return s.fail(err)
	}
	return 0
}

// commandName returns the command that a line was for, as far as it could be parsed.
func commandName(err error) string {
	parsing, ok := errors.AsType[*kong.ParseError](err)
	if !ok || parsing.Context == nil {
		return "amplify"
	}
	selected := parsing.Context.Selected()
	if selected == nil || selected == parsing.Context.Model.DefaultCmd {
		return "amplify"
	}
	return selected.FullPath()
}

// checkFlags refuses what kong would guess at: a flag given twice, and an empty name, which is
// most often a shell variable that was not set.
func checkFlags(command *kong.Context) error {
	seen := map[*kong.Flag]bool{}
	for _, step := range command.Path {
		switch flag := step.Flag; {
		case flag == nil:
		case seen[flag]:
			return diag.Invalid("--%s is given twice", flag.Name)
		case isEmpty(command.FlagValue(flag)):
			return diag.Invalid("--%s is empty", flag.Name)
		default:
			seen[flag] = true
		}
	}
	return nil
}

func isEmpty(value any) bool {
	input, isInput := value.(terms.Input)
	return isInput && !input.IsGiven() || value == ""
}

// closeLater closes c when the command ends.
func (s *session) closeLater(c io.Closer) { s.closers = append(s.closers, c) }

func (s *session) close() {
	s.progress.stop()
	for i := len(s.closers) - 1; i >= 0; i-- {
		s.closers[i].Close()
	}
}

// baseBytes is what the process needs before it does any work.
const baseBytes = 16 << 20

// memoryLeft returns what --max-memory leaves for the library, or 0 for no limit.
func (s *session) memoryLeft() int64 {
	if s.MaxMemory == 0 {
		return 0
	}
	return max(1, int64(s.MaxMemory)-baseBytes-s.heldBytes)
}

// work returns the global flags as they apply to the library.
func (s *session) work() terms.Work {
	work := s.Work
	work.MaxMemory = terms.ByteSize(s.memoryLeft())
	return work
}

// options returns the library's options for the global flags.
func (s *session) options(more ...amplify.Option) []amplify.Option {
	warn := amplify.WithWarnings(func(w amplify.Warning) { s.caution(w) })
	return slices.Concat(s.work().Options(), more, []amplify.Option{warn})
}

// showing is the option that shows the progress of a step.
func (s *session) showing(step string) amplify.Option {
	return amplify.WithProgress(s.progress.of(step))
}

// kernels returns the tier that the user forced, or else all that can run, fastest first.
func (s *session) kernels() []string {
	if s.Kernel != "" || os.Getenv("AMPLIFY_KERNEL") != "" {
		return []string{s.kernel}
	}
	kernels := amplify.Kernels()
	slices.Reverse(kernels)
	return kernels
}

// release is the version of this source.
const release = "0.2.0"

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				return release + " (" + setting.Value[:min(12, len(setting.Value))] + ")"
			}
		}
	}
	return release
}
