package cli

import (
	"fmt"
	"io"
	"strings"

	"github.com/alecthomas/kong"
)

// manCommand prints the man page.
type manCommand struct{}

func (*manCommand) Run(s *session, command *kong.Context) error {
	var page manPage
	root := command.Model.Node
	fmt.Fprintf(&page, ".TH AMPLIFY 1 \"\" \"amplify %s\" \"User Commands\"\n.nh\n.ad l\n", release)
	page.WriteString(".SH NAME\namplify \\- privacy amplification and one-time pads\n")
	page.WriteString(".SH SYNOPSIS\n.nf\n" + roff(synopsis) + "\n.fi\n")
	page.WriteString(".SH DESCRIPTION\n")
	page.text(root.Help + "\n\n" + root.DefaultCmd.Detail + "\n\n" + generalHelp)
	page.WriteString(".SH OPTIONS\n")
	page.values(root.DefaultCmd)
	page.WriteString(".SH OPTIONS OF EVERY COMMAND\n")
	page.values(root)
	page.WriteString(".SH COMMANDS\n")
	for _, node := range root.Leaves(true) {
		if node != root.DefaultCmd {
			page.WriteString(".SS amplify " + roff(node.Summary()) + "\n")
			page.text(node.Help + "\n\n" + node.Detail)
			page.values(node)
		}
	}
	page.WriteString(".SH ENVIRONMENT\n")
	page.WriteString(".TP\n.B AMPLIFY_KERNEL\nAs \\-\\-kernel.\n")
	page.WriteString(".TP\n.B NO_COLOR\nTurns colour off.\n")
	page.WriteString(".SH SEE ALSO\nThe manual in /usr/share/doc/amplify.\n")
	_, err := io.WriteString(s.stdout, page.String())
	return err
}

type manPage struct{ strings.Builder }

var roff = strings.NewReplacer(`\`, `\e`, "-", `\-`, "^", `\(ha`, "~", `\(ti`, "'", `\(aq`, "`", `\(ga`).Replace

// text writes paragraphs, of which the indented ones are examples.
func (p *manPage) text(text string) {
	for paragraph := range strings.SplitSeq(strings.TrimSpace(text), "\n\n") {
		if strings.HasPrefix(paragraph, "    ") {
			p.WriteString(".PP\n.nf\n" + roff(paragraph) + "\n.fi\n")
		} else {
			p.WriteString(".PP\n" + roff(paragraph) + "\n")
		}
	}
}

func (p *manPage) values(node *kong.Node) {
	for _, arg := range node.Positional {
		fmt.Fprintf(p, ".TP\n.I %s\n%s\n", roff(arg.Summary()), roff(arg.Help))
	}
	for _, flag := range node.Flags {
		fmt.Fprintf(p, ".TP\n.B %s\n%s\n", roff(flag.String()), roff(flag.Help))
	}
}
