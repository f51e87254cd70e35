package cli

import (
	"errors"
	"fmt"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/vectors"
)

type vectorsCommand struct {
	Check vectorsCheckCommand `cmd:"" help:"Run the built-in known answers in every kernel tier."`
}

type vectorsCheckCommand struct{}

func (c *vectorsCheckCommand) Run(s *session) error { return checkKnown(s, vectors.Known()) }

func checkKnown(s *session, cases []vectors.Case) error {
	var r report
	failed := []string{}
	for _, kernel := range s.kernels() {
		passed := 0
		for _, c := range cases {
			switch err := c.Check(s.ctx, append(s.options(), amplify.WithKernel(kernel))...); {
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
	err := s.print(&r, struct {
		Kernels []string `json:"kernels"`
		Cases   int      `json:"cases"`
		Failed  []string `json:"failed"`
	}{s.kernels(), len(cases), failed})
	if err == nil && len(failed) > 0 {
		return hint(fmt.Errorf("%w for %s", vectors.ErrMismatch, failed[0]), "Do not use this build on this machine, and please report it.")
	}
	return err
}
