package cli

import (
	"errors"
	"fmt"
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/power"
)

type budgetCommand struct {
	KeyBits *terms.Count `placeholder:"N" help:"The length of the key. --decoy gives it too."`
	terms.Entropy
	terms.Link
	familyFlag
	Table bool `help:"Print the length of the pad against ε."`
}

func (*budgetCommand) Help() string {
	return `Examples:

    amplify budget --key-bits 2000 --leak 200
    amplify budget --key-bits 2000 --leak 200 --table
    amplify budget --key-bits 1e6 --entropy-rate 0.7 --epsilon 1e-10
    amplify budget --key-bits 1e6 --qber 2% --sample-bits 1e5 --leak 17%
    amplify budget --key-bits 1e6 --leak 10% --errors 3%
    amplify budget --decoy counts.json --leak 18%
    amplify budget --key-bits 1e7 --leak 50% --family trevisan --out-bits 256`
}

func (c *budgetCommand) Run(s *session) error {
	if c.KeyBits == nil && !c.Decoy.IsGiven() {
		return diag.Advise(diag.Invalid("missing flags: --key-bits=N"), "See `amplify --help`.")
	}
	t := terms.Terms{Entropy: c.Entropy, Link: c.Link, Function: c.function()}
	request, err := t.BudgetRequest(s.open)
	if err != nil {
		return err
	}
	s.caution(request.Warnings...)
	request.KeyBits = c.KeyBits.Or(request.KeyBits)
	if c.Table {
		return c.table(s, request)
	}
	plan, err := amplify.NewPlan(request.KeyBits, request.Entropy, request.Options...)
	if err != nil {
		return err
	}
	b := plan.Budget()
	var r report
	r.budget(b, useColour(s.stdout), "", fmt.Sprintf("of at most %d", b.MaxOutputBits))
	r.failure(b, false)
	r.field("Seed", "%s", describeSeed(b.SeedBits, b.Family, b.FieldBits))
	s.caution(plan.Cautions()...)
	return s.print(&r, b)
}

// tableFields is the JSON report of --table. Budget is nil if the requested distance allows no pad.
type tableFields struct {
	*amplify.Budget
	Table []tableRow `json:"table"`
}

type tableRow struct {
	Log2Epsilon   float64 `json:"log2_epsilon"`
	MaxOutputBits int     `json:"max_output_bits"`
	OutputBits    int     `json:"output_bits"`
}

// table prints the longest pad for each common distance, and for the requested one.
func (c *budgetCommand) table(s *session, request terms.Request) error {
	if c.OutBits != nil {
		return diag.Invalid("--table shows the longest pads, and does not go with --out-bits")
	}
	asked := -64.0
	if c.Epsilon != nil {
		asked = c.Epsilon.Log2()
	}
	logs := []float64{-10, -20, -32, -40, -64, -80, -128, -256, asked}
	slices.Sort(logs)
	slices.Reverse(logs)
	logs = slices.Compact(logs)
	var (
		r      report
		rows   []tableRow
		budget *amplify.Budget
	)
	r.line("%-10s %14s %12s", "epsilon", "most bits", "pad bytes")
	for _, log := range logs {
		var b amplify.Budget
		opts := append(request.Options, amplify.Log2Epsilon(log))
		plan, err := amplify.NewPlan(request.KeyBits, request.Entropy, opts...)
		switch {
		case err == nil:
			b = plan.Budget()
		case log == asked && !errors.Is(err, amplify.ErrNotEnoughEntropy):
			return err
		case !errors.Is(err, amplify.ErrNotEnoughEntropy):
			continue // the smoothing or the family's limit rules this row out
		}
		if log == asked && err == nil {
			budget = &b
			s.caution(plan.Cautions()...)
		}
		rows = append(rows, tableRow{Log2Epsilon: log, MaxOutputBits: b.MaxOutputBits, OutputBits: b.OutputBits})
		r.line("%-10s %14d %12d", power.Format(log), b.MaxOutputBits, b.OutputBits/8)
	}
	return s.print(&r, tableFields{Budget: budget, Table: rows})
}
