package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/vectors"
)

type vectorsCommand struct {
	Check    vectorsCheckCommand    `cmd:"" help:"@vectors_check"`
	Generate vectorsGenerateCommand `cmd:"" help:"Write random cases as a .rsp or .req file."`
	Eval     vectorsEvalCommand     `cmd:"" help:"Answer a .req file."`
}

var vectorsHelp = helpTexts{
	"vectors_check": "Check a .rsp file, or without one, the built-in known answers in every kernel tier.",
}

type outputLengthFlag struct {
	OutBits terms.Count `placeholder:"M" help:"The length of the output, if the file leaves it open."`
}

type vectorsOutFlag struct {
	Out string `short:"o" default:"-" placeholder:"FILE" predictor:"file" help:"Write here (default: standard output)."`
}

func (f vectorsOutFlag) write(s *session, file *vectors.File) error {
	out, err := s.output(f.Out, safefile.Public)
	if err != nil {
		return err
	}
	if _, err := file.WriteTo(out); err != nil {
		return err
	}
	return out.Sync()
}

func (s *session) readVectors(path string) (*vectors.File, error) {
	in, err := s.open(path)
	if err != nil {
		return nil, err
	}
	file, err := vectors.Read(in)
	return file, diag.InFile(terms.DisplayName(path), err)
}

type vectorsGenerateCommand struct {
	terms.Function
	KeyBits terms.Count `required:"" placeholder:"N" help:"The length of each key."`
	OutBits terms.Count `required:"" placeholder:"M" help:"The length of each output."`
	Count   terms.Count `default:"8" help:"The number of cases."`
	Request bool        `help:"Leave the outputs out. A name that ends in .req does that too."`
	vectorsOutFlag
}

func (*vectorsGenerateCommand) Help() string {
	return `Example:

    amplify vectors generate --family toeplitz --key-bits 1000 --out-bits 333 -o cases.req`
}

func (c *vectorsGenerateCommand) Run(s *session) error {
	function, err := c.Bare()
	if err != nil {
		return err
	}
	opts := s.options(s.showing("Hashing a case"))
	file, err := vectors.GenerateFor(s.ctx, function, int(c.KeyBits), int(c.OutBits), int(c.Count), opts...)
	if err != nil {
		return err
	}
	if c.Request || filepath.Ext(c.Out) == ".req" {
		file = file.Request()
	}
	return c.write(s, file)
}

type vectorsEvalCommand struct {
	File string `arg:"" predictor:"file" help:"A .req file."`
	outputLengthFlag
	vectorsOutFlag
}

func (c *vectorsEvalCommand) Run(s *session) error {
	request, err := s.readVectors(c.File)
	if err != nil {
		return err
	}
	response, err := request.Eval(s.ctx, int(c.OutBits), s.options(s.showing("Hashing a case"))...)
	if err != nil {
		return diag.InFile(terms.DisplayName(c.File), err)
	}
	return c.write(s, response)
}

type vectorsCheckCommand struct {
	File *string `arg:"" predictor:"file" optional:"" help:"A .rsp file from another implementation."`
	outputLengthFlag
}

// checkFileFields is the JSON report of checking a .rsp file.
type checkFileFields struct {
	Family  string `json:"family"`
	KeyBits int    `json:"key_bits"`
	Cases   int    `json:"cases"`
	vectors.Result
}

func (c *vectorsCheckCommand) Run(s *session) error {
	if c.File == nil {
		return checkKnown(s, vectors.Known(), vectors.KnownExtractors()...)
	}
	file, err := s.readVectors(*c.File)
	if err != nil {
		return err
	}
	result, err := file.Check(s.ctx, int(c.OutBits), s.options(s.showing("Hashing a case"))...)
	err = diag.InFile(terms.DisplayName(*c.File), err)
	if err != nil && !errors.Is(err, vectors.ErrMismatch) {
		return err
	}
	var r report
	for _, failure := range result.Failures {
		r.line("FAILED: %v", failure)
	}
	passed := file.Len() - len(result.Failures)
	r.line("%d of %d cases pass, as %v from %d to %d bits.",
		passed, file.Len(), file.Function(), file.KeyBits(), result.OutputBits)
	fields := checkFileFields{
		Family: file.Function().String(), KeyBits: file.KeyBits(), Cases: file.Len(), Result: result,
	}
	return cmp.Or(s.print(&r, fields), err)
}

// checkKnownFields is the JSON report of checking the built-in known answers.
type checkKnownFields struct {
	Kernels []string `json:"kernels"`
	Cases   int      `json:"cases"`
	Failed  []string `json:"failed"`
}

// A knownCase is a known answer of either kind.
type knownCase struct {
	ID    string
	Check func(context.Context, ...amplify.Option) error
}

func checkKnown(s *session, families []vectors.Case, extractors ...vectors.ExtractorCase) error {
	var cases []knownCase
	for _, c := range families {
		cases = append(cases, knownCase{c.ID, c.Check})
	}
	for _, c := range extractors {
		cases = append(cases, knownCase{c.ID, c.Check})
	}
	var r report
	failed := []string{}
	for _, kernel := range s.kernels() {
		passed := 0
		show := s.progress.of("Checking " + kernel)
		for i, c := range cases {
			if show != nil {
				show(float64(i) / float64(len(cases)))
			}
			err := c.Check(s.ctx, s.options(amplify.WithKernel(kernel))...)
			switch {
			case err == nil:
				passed++
			case errors.Is(err, vectors.ErrMismatch):
				failed = append(failed, c.ID+" in "+kernel)
				r.line("FAILED: %s in %s", c.ID, kernel)
			default:
				return err
			}
		}
		r.field(kernel, "%d of %d known answers pass", passed, len(cases))
	}
	err := s.print(&r, checkKnownFields{Kernels: s.kernels(), Cases: len(cases), Failed: failed})
	if err == nil && len(failed) > 0 {
		return diag.Advise(fmt.Errorf("%w for %s", vectors.ErrMismatch, failed[0]),
			"Do not use this build on this machine, and please report it.")
	}
	return err
}
