package cli

import (
	"fmt"

	"github.com/privamp/privamp/amplify"
)

type budgetCommand struct {
	KeyBits count `required:"" placeholder:"N" help:"The length of the key."`
	padFlags
	familyFlag
}

func (*budgetCommand) Help() string {
	return `Examples:

    amplify budget --key-bits 2000 --leak 200
    amplify budget --key-bits 1e6 --entropy-rate 0.7 --epsilon 1e-10
    amplify budget --key-bits 1e6 --qber 2% --sample-bits 1e5 --leak 17%`
}

func (c *budgetCommand) Run(s *session) error {
	plan, err := c.plan(int(c.KeyBits), amplify.UseFamily(c.family()))
	if err != nil {
		return err
	}
	b := plan.Budget()
	var r report
	r.budget(b, "", "pad", fmt.Sprintf("of at most %d", b.MaxOutputBits))
	r.field("Seed", "%d bits of %v", b.SeedBits, b.Family)
	return s.print(&r, b)
}
