package cli

import (
	"io"

	"github.com/alecthomas/kong"
	"github.com/posener/complete"
	"github.com/willabides/kongplete"

	"github.com/privamp/privamp/amplify"
)

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCommand) Help() string {
	return `The Debian package installs these. Otherwise, for example:

    amplify completion bash > ~/.local/share/bash-completion/completions/amplify`
}

// Each script asks the program itself, so completions always follow its grammar.
var completionScripts = map[string]string{
	"bash": "complete -o filenames -C 'amplify complete --' amplify\n",
	"zsh": `#compdef amplify
local -a found=(${(f)"$(COMP_LINE="${words[1,CURRENT]}" amplify complete)"})
compadd -f -- ${found%/}
`,
	"fish": "complete -c amplify -f -a '(COMP_LINE=(commandline -cp) amplify complete)'\n",
}

func (c *completionCommand) Run(s *session) error {
	_, err := io.WriteString(s.stdout, completionScripts[c.Shell])
	return err
}

// completeCommand prints the completions of the line in COMP_LINE.
type completeCommand struct {
	Words []string `arg:"" optional:"" help:"What bash adds, which is ignored."`
}

func (*completeCommand) Run(s *session, command *kong.Context) error {
	root, err := kongplete.Command(command.Kong, kongplete.WithPredictors(map[string]complete.Predictor{
		"file":   complete.PredictFiles("*"),
		"family": complete.PredictSet(familyNames()...),
		"kernel": complete.PredictSet(amplify.Kernels()...),
	}))
	if err != nil {
		return err
	}
	root.Flags = root.Sub[command.Model.DefaultCmd.Name].GlobalFlags
	answer := complete.New(command.Model.Name, root)
	answer.Out = s.stdout
	answer.Complete()
	return nil
}
