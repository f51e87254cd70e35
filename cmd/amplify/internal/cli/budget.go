package cli

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/power"
)

type budgetCommand struct {
	KeyBits count `required:"" placeholder:"N" help:"The length of the key."`
	padFlags
	familyFlag
	Table bool `help:"Print the length of the pad against ε."`
}

func (*budgetCommand) Help() string {
	return `Examples:

    amplify budget --key-bits 2000 --leak 200
    amplify budget --key-bits 2000 --leak 200 --table
    amplify budget --key-bits 1e6 --entropy-rate 0.7 --epsilon 1e-10
    amplify budget --key-bits 1e6 --qber 2% --sample-bits 1e5 --leak 17%`
}

func (c *budgetCommand) Run(s *session) error {
	if c.Table {
		return c.table(s)
	}
	plan, err := c.plan(int(c.KeyBits), amplify.UseFamily(c.family()))
	if err != nil {
		return err
	}
	b := plan.Budget()
	var r report
	r.budget(b, useColour(s.stdout), "", fmt.Sprintf("of at most %d", b.MaxOutputBits))
	r.field("Seed", "%d bits of %v", b.SeedBits, b.Family)
	return s.print(&r, b)
}

// table has the usual distances, and the one that is asked for.
func (c *budgetCommand) table(s *session) error {
	if c.OutBits != nil {
		return usage("--table shows the longest pads, and does not go with --out-bits")
	}
	type row struct {
		Log2Epsilon   float64 `json:"log2_epsilon"`
		MaxOutputBits int     `json:"max_output_bits"`
		OutputBits    int     `json:"output_bits"`
	}
	asked, logs := -64.0, []float64{-10, -20, -32, -40, -64, -80, -128, -256}
	if c.Epsilon != nil {
		asked = c.Epsilon.low
	}
	logs = slices.Compact(slices.SortedFunc(slices.Values(append(logs, asked)), func(a, b float64) int { return cmp.Compare(b, a) }))
	var (
		r      report
		rows   []row
		budget *amplify.Budget
	)
	r.line("%-10s %14s %12s", "epsilon", "most bits", "pad bytes")
	for _, log := range logs {
		var b amplify.Budget
		plan, err := c.plan(int(c.KeyBits), amplify.UseFamily(c.family()), amplify.Log2Epsilon(log))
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
		}
		rows = append(rows, row{log, b.MaxOutputBits, b.OutputBits})
		r.line("%-10s %14d %12d", power.Format(log), b.MaxOutputBits, b.OutputBits/8)
	}
	return s.print(&r, struct {
		*amplify.Budget
		Table []row `json:"table"`
	}{budget, rows})
}
