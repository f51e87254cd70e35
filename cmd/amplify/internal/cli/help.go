package cli

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/alecthomas/kong"
)

const description = "Turn a key that has partly leaked into a shorter pad that is secret."

const synopsis = "amplify --key=FILE --leak=BITS [--seed=FILE] [flags]\namplify <command> [flags]"

const generalHelp = `Numbers can be written 1000000, 1_000_000, 1e6 or 2^20, and a leak or a rate
also 10%. In Windows' cmd, put a number with ^ in quotes, and in a batch file
write 10%%.

Exit status: 0 done; 1 I/O failure; 2 bad usage or input; 3 a check failed (the
keys differ, the output fails its self-check, or data is forged, damaged or
replayed); 4 not enough entropy or pad.`

// commonFlags are all that most pads need. With the usage above them, they fill a screen of 24 lines.
var commonFlags = []string{"key", "leak", "errors", "reply-share", "seed", "fingerprint"}

// printHelp shows the default command's flags as the program's own, followed by the other commands.
func printHelp(options kong.HelpOptions, command *kong.Context) error {
	root := command.Model.Node
	if selected := command.Selected(); selected != nil && selected != root.DefaultCmd {
		return kong.DefaultHelpPrinter(options, command)
	}
	main := root.DefaultCmd
	root.Flags = commonFirst(slices.Concat(inGroup("Pad", main.Flags), inGroup("Every command", root.Flags)))
	root.Detail = main.Detail
	main.Flags = nil
	top, err := kong.Trace(command.Kong, nil)
	if err != nil {
		return err
	}
	top.Path = top.Path[:1]
	fmt.Fprintln(command.Stdout, "Usage:", strings.ReplaceAll(synopsis, "\n", "\n       "))
	options.NoAppSummary, options.Compact = true, true
	if err := kong.DefaultHelpPrinter(options, top); err != nil {
		return err
	}
	_, err = fmt.Fprintf(command.Stdout, "\n%s\n", generalHelp)
	return err
}

// inGroup puts the flags that have no group into one.
func inGroup(title string, flags []*kong.Flag) []*kong.Flag {
	for _, flag := range flags {
		flag.Group = cmp.Or(flag.Group, &kong.Group{Key: title, Title: title})
	}
	return flags
}

// commonFirst moves the common flags out of their groups, and kong lists such flags first.
func commonFirst(flags []*kong.Flag) []*kong.Flag {
	var common []*kong.Flag
	for _, name := range commonFlags {
		i := slices.IndexFunc(flags, func(flag *kong.Flag) bool { return flag.Name == name })
		flags[i].Group = nil
		common = append(common, flags[i])
		flags = slices.Delete(flags, i, i+1)
	}
	return append(common, flags...)
}

// A struct tag cannot span lines, so a long help text is written there as @name, and is defined in the
// helpTexts beside its struct. kong's own variables would do, but it expands them all again for each flag,
// which takes longer than making a short pad.
type helpTexts map[string]string

// withHelp puts the long texts in the place of their names.
func withHelp(sets ...helpTexts) kong.Option {
	texts := helpTexts{}
	for _, set := range sets {
		maps.Copy(texts, set)
	}
	expand := func(help *string) {
		if name, ok := strings.CutPrefix(*help, "@"); ok {
			*help = cmp.Or(texts[name], *help)
		}
	}
	return kong.PostBuild(func(k *kong.Kong) error {
		return kong.Visit(k.Model, func(item kong.Visitable, next kong.Next) error {
			switch item := item.(type) {
			case *kong.Node:
				expand(&item.Help)
			case *kong.Value:
				expand(&item.Help)
			}
			return next(nil)
		})
	})
}
