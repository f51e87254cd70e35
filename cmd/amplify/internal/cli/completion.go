package cli

import "io"

type completionCommand struct {
	Shell string `arg:"" enum:"bash,zsh,fish" help:"bash, zsh or fish."`
}

func (*completionCommand) Help() string {
	return `The Debian package installs these. Otherwise, for example:

    amplify completion bash > ~/.local/share/bash-completion/completions/amplify`
}

// Each script asks the program itself, so completions always follow its grammar. Where the answer is
// [fileAnswer], the shell completes the name, since only it knows its quoting, variables and ~.
var completionScripts = map[string]string{"bash": bashScript, "zsh": zshScript, "fish": fishScript}

// bash itself starts a new word after "=". Version 3, which macOS has, lacks compopt and mapfile.
const bashScript = `complete -o default -F _amplify amplify
_amplify() {
	local IFS=$'\n'
	COMPREPLY=($(COMP_LINE=${COMP_LINE:0:COMP_POINT} amplify complete --no-files))
	if [[ ${COMPREPLY[0]-} == :file ]]; then
		COMPREPLY=()
	else
		compopt +o default 2>/dev/null
	fi
}
`

const zshScript = `#compdef amplify
local -a found=(${(f)"$(COMP_LINE="${words[1,CURRENT-1]} $QIPREFIX$PREFIX" amplify complete --no-files)"})
[[ $PREFIX == --*=* ]] && compset -P 1 '*='
if [[ $found[1] == :file ]]; then
	_files
else
	compadd -- $found
fi
`

const fishScript = `function __amplify_answer
	COMP_LINE=(commandline -cp | string collect) amplify complete --no-files
end
function __amplify_words
	set -l flag (commandline -ct | string match -r -- '^--[^=]*=')
	for word in (__amplify_answer | string match -v :file)
		printf '%s\n' "$flag$word"
	end
end
complete -c amplify -f -a '(__amplify_words)'
complete -c amplify -F -n '__amplify_answer | string match -q :file'
`

func (c *completionCommand) Run(s *session) error {
	_, err := io.WriteString(s.stdout, completionScripts[c.Shell])
	return err
}
