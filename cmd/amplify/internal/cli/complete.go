package cli

import (
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/extractor"
	"github.com/privamp/privamp/cmd/internal/terms"
)

// fileAnswer stands for the names of files, among the words that can come next.
const fileAnswer = ":file"

// completeCommand prints the completions of the line in COMP_LINE. After --flag= it prints only values.
type completeCommand struct {
	NoFiles bool     `help:"Print :file in place of the names of files."`
	Words   []string `arg:"" optional:"" help:"What bash adds, which is ignored."`
}

func (c *completeCommand) Run(s *session, command *kong.Context) error {
	words := commandWords(lineToCursor())
	if len(words) < 2 {
		return nil
	}
	candidates, prefix := nextWords(command.Model.Node, words[1:])
	if slices.Contains(candidates, fileAnswer) {
		if c.NoFiles {
			_, err := io.WriteString(s.stdout, fileAnswer+"\n")
			return err
		}
		candidates = filesBeside(prefix)
	}
	var answer strings.Builder
	for _, word := range candidates {
		if strings.HasPrefix(word, prefix) {
			answer.WriteString(word + "\n")
		}
	}
	_, err := io.WriteString(s.stdout, answer.String())
	return err
}

func lineToCursor() string {
	line := os.Getenv("COMP_LINE")
	point, err := strconv.Atoi(os.Getenv("COMP_POINT"))
	characters := []rune(line)
	if err != nil || point < 0 || point >= len(characters) {
		return line
	}
	return string(characters[:point])
}

// filesBeside lists the folder that a partial path is in. It serves installed scripts that leave no
// names to the shell.
func filesBeside(partial string) (paths []string) {
	dir, name := filepath.Split(partial)
	entries, _ := os.ReadDir(dir + ".") // no folder, no names
	for _, e := range entries {
		if name == "" && strings.HasPrefix(e.Name(), ".") {
			continue
		}
		path := dir + e.Name()
		if e.IsDir() {
			path += "/"
		}
		paths = append(paths, path)
	}
	return paths
}

// A position is how far the complete words of a line have got in the grammar.
type position struct {
	command   *kong.Node
	arguments int        // how many the command has had
	pending   *kong.Flag // whose value comes next, or nil
	flagsOver bool       // after "--"
}

// nextWords returns what can stand in place of the last word, and the part of it that is typed already.
func nextWords(root *kong.Node, words []string) (candidates []string, prefix string) {
	at := position{command: root}
	last := len(words) - 1
	for i := 0; i < last; i++ {
		switch {
		case words[i] != redirection:
			at.advance(words[i])
		case i+1 == last:
			return []string{fileAnswer}, words[last]
		default:
			i++ // past its file
		}
	}

	prefix = words[last]
	if at.pending != nil {
		return valuesOf(at.pending.Value), prefix
	}
	if !at.isFlag(prefix) {
		candidates = at.operands()
		if len(candidates) > 0 {
			return candidates, prefix
		}
	}
	if name, value, ok := strings.Cut(prefix, "="); ok {
		flag := findFlag(at.flags(), name)
		if flag == nil {
			return nil, value
		}
		return valuesOf(flag.Value), value
	}
	for _, flag := range at.flags() {
		if !flag.Hidden && !at.flagsOver {
			candidates = append(candidates, spellings(flag)...)
		}
	}
	return candidates, prefix
}

func (at *position) isFlag(word string) bool { return strings.HasPrefix(word, "-") && !at.flagsOver }

func (at *position) advance(word string) {
	switch {
	case at.pending != nil:
		at.pending = nil
	case word == "--" && !at.flagsOver:
		at.flagsOver = true
	case word != "-" && at.isFlag(word):
		name, _, hasValue := strings.Cut(word, "=")
		flag := findFlag(at.flags(), name)
		if flag != nil && !flag.IsBool() && !hasValue {
			at.pending = flag
		}
		implied := at.command.DefaultCmd
		if implied != nil && slices.Contains(implied.Flags, flag) {
			at.command = implied
		}
	default:
		for _, child := range at.command.Children {
			if child.Name == word {
				at.command = child
				return
			}
		}
		at.arguments++
	}
}

// flags returns those of the command, of the commands above it, and of the one that it implies.
func (at *position) flags() (flags []*kong.Flag) {
	if at.command.DefaultCmd != nil {
		flags = append(flags, at.command.DefaultCmd.Flags...)
	}
	for node := at.command; node != nil; node = node.Parent {
		flags = append(flags, node.Flags...)
	}
	return flags
}

// operands returns the commands, or the values of the argument, that can come next.
func (at *position) operands() (words []string) {
	if at.arguments < len(at.command.Positional) {
		return valuesOf(at.command.Positional[at.arguments])
	}
	for _, child := range at.command.Children {
		if !child.Hidden {
			words = append(words, child.Name)
		}
	}
	return words
}

func spellings(flag *kong.Flag) []string {
	if flag.Short == 0 {
		return []string{"--" + flag.Name}
	}
	return []string{"--" + flag.Name, "-" + string(flag.Short)}
}

func findFlag(flags []*kong.Flag, word string) *kong.Flag {
	for _, flag := range flags {
		if slices.Contains(spellings(flag), word) {
			return flag
		}
	}
	return nil
}

// valuesOf goes by the tags "predictor" and "enum" of a flag or an argument.
func valuesOf(v *kong.Value) []string {
	switch v.Tag.Get("predictor") {
	case "file":
		return []string{fileAnswer}
	case "family":
		return terms.FamilyNames(terms.Trevisan)
	case "function":
		return terms.FamilyNames(terms.Trevisan, terms.Dodis)
	case "design":
		return []string{string(extractor.Block), string(extractor.Basic)}
	case "proof":
		return []string{string(amplify.Serfling), string(amplify.Published)}
	case "kernel":
		return amplify.Kernels()
	}
	if v.Enum == "" {
		return nil
	}
	return v.EnumSlice()
}
