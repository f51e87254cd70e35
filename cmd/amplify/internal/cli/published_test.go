package cli

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/alecthomas/kong"

	"github.com/privamp/privamp/internal/compat"
)

func TestPublishedCommandLine(t *testing.T) {
	var lines []string
	root := newParser(new(grammar), io.Discard, io.Discard).Model.Node
	for _, node := range append(root.Leaves(true), root) {
		lines = append(lines, node.FullPath())
		for _, arg := range node.Positional {
			lines = append(lines, fmt.Sprint(node.FullPath(), " argument ", arg.Position+1, requirement(arg)))
		}
		for _, flag := range node.Flags {
			lines = append(lines, flagFeatures(node.FullPath()+" --"+flag.Name, flag)...)
		}
	}
	compat.Frozen(t, "../../../../internal/compat/api/command.txt", lines)
}

func requirement(v *kong.Value) string {
	if v.Required {
		return ", required"
	}
	return ""
}

func flagFeatures(name string, flag *kong.Flag) []string {
	usage := name
	if !flag.IsBool() {
		usage += " VALUE"
	}
	lines := []string{usage + requirement(flag.Value)}
	if flag.Short != 0 {
		lines = append(lines, name+" is -"+string(flag.Short))
	}
	for value := range strings.FieldsFuncSeq(flag.Enum, func(r rune) bool { return r == ',' }) {
		lines = append(lines, name+" "+value)
	}
	return lines
}
