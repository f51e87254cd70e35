package cli

import (
	"bytes"
	"encoding/hex"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/vectors"
)

// A terminalCase is one command line, to be run with each wiring.
type terminalCase struct {
	line    string
	input   string // the file for standard input, if the command reads that
	says    string // a pattern for what it prints
	bar     bool   // it shows progress if standard error is a terminal,
	noBarOn wiring // unless one of these is a terminal too
	binary  bool   // it refuses a terminal as standard output
	varies  bool   // no two runs print the same
	slow    bool   // it runs only with every stream on the terminal
	status  int
}

var terminalCases = []terminalCase{
	{line: "extract --key key --leak 200 --seed-source noise -o x.pad --seed-out x.seed", says: "= pad", bar: true},
	{line: "extract --key - --leak 200 --seed-source noise -o x.pad --seed-out x.seed",
		input: "key.hex", says: "key +160000 bits", bar: true},
	{line: "extract --key key --leak 200 --seed - -o x.pad", input: "made.seed", says: "The keys agree", bar: true},
	{line: "extract --key key --leak 200 --seed-source noise --auth-pad a.pad", says: "made with a.pad", bar: true},
	{line: "extract --key noise --key-bits 320000 --leak 200 --seed made.seed",
		says: "(?m)^amplify: noise: the keys differ", bar: true, status: diag.StatusCheck},
	{line: "hash --key key --raw-seed raw.seed --out-bits 300000 -o x", says: "x, 300000 bits", bar: true},
	{line: "stream --block-bits 1024 --leak 500 --seed-source noise", input: "key.hex", says: "156,", binary: true},
	{line: "estimate key", says: "<- decides", bar: true},
	{line: "debias < key", says: "320000 bits", bar: true, binary: true},
	{line: "stream --block-bits 1024 --leak 500 --seed-source noise < key", says: "312,", bar: true, binary: true},
	{line: "encrypt --pad a.pad -o x", input: "long", says: "Encrypted 300000", bar: true},
	{line: "encrypt --pad a.pad long", says: "Encrypted 300000", bar: true, binary: true},
	{line: "encrypt --pad a.pad --armor", input: "long", says: "Encrypted 300000", bar: true, noBarOn: onStdout},
	{line: "decrypt --pad b.pad -o x long.otp", says: "decrypted 300000", bar: true},
	{line: "decrypt --pad b.pad", input: "long.otp", says: "decrypted 300000", bar: true, noBarOn: onStdout},
	{line: "pad status a.pad", says: "Role: +first"},
	{line: "pad relax a.pad", says: "Accepts: +unaligned"},
	{line: "pad init noise --role second --json", says: `"role": "second"`, bar: true},
	{line: "inspect -", input: "made.seed", says: "Key: +320000 bits", bar: true},
	{line: "inspect -", input: "short.otp", says: "Length: +7 bytes"},
	{line: "vectors generate --key-bits 2000 --out-bits 1000", says: "OUTPUT = ", bar: true, varies: true},
	{line: "vectors eval -", input: "cases.rsp", says: "OUTPUT = ", bar: true, varies: true},
	{line: "vectors check -", input: "cases.rsp", says: "8 of 8 cases pass", bar: true},
	{line: "serve . --listen 127.0.0.1:0 --tls-cert text --tls-key text --client-ca text --sae a --peer-sae b",
		says: "is not a store", varies: true, status: diag.StatusUsage},
	{line: "store init . --pad a.pad", says: "has been used", varies: true, status: diag.StatusUsage},
	{line: "store take .", says: "is not a store", varies: true, status: diag.StatusUsage},
	{line: "store claim . id", says: "is not a store", varies: true, status: diag.StatusUsage},
	{line: "store status .", says: "is not a store", varies: true, status: diag.StatusUsage},
	{line: "link . --connect 127.0.0.1:1 --leak 1", says: "is not a store", varies: true, status: diag.StatusUsage},
	{line: "budget --key-bits 2000 --leak 200", says: "= pad +1608"},
	{line: "demo", says: "(?m)^Meet me at noon.$", varies: true},
	{line: "bench --key-bits 1024 --kernel generic", says: `generic +2\^10`, varies: true, slow: true},
	{line: "completion bash", says: "^complete "},
	{line: "complete", says: "^$"},
	{line: "man", says: `\.TH `},
	{line: "--help", says: "Usage: amplify", varies: true}, // it is wrapped to the terminal's width
}

// asLines cuts text into lines of 100 bytes with their ends, since a terminal takes only short lines.
func asLines(text string) []byte {
	var lines []byte
	for line := range slices.Chunk([]byte(text), 99) {
		lines = append(append(lines, line...), '\n')
	}
	return lines
}

// withInputs adds the files that terminalCases name.
func (f folder) withInputs() folder {
	f.withPads(700_000)
	random := shake(440_000)
	f.write("key", random[:40_000])
	f.write("twin", random[:40_000])
	f.write("noise", random[40_000:])
	f.write("raw.seed", random[40_000:80_000])
	f.write("key.hex", regexp.MustCompile(".{64}").ReplaceAll(hex.AppendEncode(nil, random[:20_000]), []byte("$0\n")))
	f.write("long", asLines(hex.EncodeToString(random[:148_500])))
	f.run("--key twin --leak 200 --armor -o made.pad --seed-out made.seed")
	f.run("encrypt --pad a.pad --armor -o long.otp long")
	f.run("encrypt --pad a.pad --armor -o short.otp text")
	f.run("vectors generate --key-bits 2000 --out-bits 1000 -o cases.rsp")
	return f
}

func (f folder) copyFor(t *testing.T) folder {
	c := newFolder(t)
	for name := range strings.FieldsSeq(f.names()) {
		c.write(name, f.read(name))
	}
	return c
}

func (f folder) sameFiles(other folder) bool {
	differs := func(name string) bool { return !bytes.Equal(f.read(name), other.read(name)) }
	return f.names() == other.names() && !slices.ContainsFunc(strings.Fields(f.names()), differs)
}

func (c terminalCase) wirings() []wiring {
	if c.slow || testing.Short() {
		return []wiring{onAll}
	}
	wirings := []wiring{onStdout, onStderr, onAll}
	if c.input != "" {
		wirings = append(wirings, onStdin, onStdin|onStdout, onStdin|onStderr, onStdout|onStderr)
	}
	return wirings
}

// A terminal adds a prompt, a bar and colour, and changes nothing else: the text that is left on the screen, and
// every file, are those of a run without one.
func TestEveryCommandOnATerminal(t *testing.T) {
	inputs := newFolder(t).withInputs()
	for _, c := range terminalCases {
		t.Run(c.line, func(t *testing.T) {
			t.Parallel()
			plain := inputs.copyFor(t)
			want := plain.wired(onNone, "amplify "+c.line, c.input)
			c.checkAlone(t, onNone, want)
			for _, w := range c.wirings() {
				f := inputs.copyFor(t)
				got := f.wired(w, "amplify "+c.line, c.input)
				if c.binary && w.has(onStdout) {
					refused := got.status == diag.StatusUsage &&
						strings.Contains(got.screen()+got.stderr, "is a terminal")
					if !refused || !f.sameFiles(inputs) {
						t.Errorf("%v: want a refusal that spends nothing, and got %v", w, got)
					}
					continue
				}
				c.checkAlone(t, w, got)
				if !c.varies && !got.sameText(w, want) {
					t.Errorf("%v: got %v\nand without a terminal %v", w, got, want)
				}
				if !f.sameFiles(plain) {
					t.Errorf("%v: the files differ from those without a terminal", w)
				}
			}
		})
	}
}

func (c terminalCase) checkAlone(t *testing.T, w wiring, got outcome) {
	t.Helper()
	if got.status != c.status || !regexp.MustCompile(c.says).MatchString(got.screen()+got.stdout+got.stderr) {
		t.Errorf("%v: want status %d and %q, and got %v", w, c.status, c.says, got)
	}
	wantBar := c.bar && w.has(onStderr) && !w.has(c.noBarOn)
	if barPattern.MatchString(got.terminal) != wantBar {
		t.Errorf("%v: a bar is wanted: %t; the terminal got %.300q", w, wantBar, got.terminal)
	}
	if strings.Contains(got.screen(), "% |") {
		t.Errorf("%v: the bar is left on the screen: %.300q", w, got.screen())
	}
	if barPattern.MatchString(got.stdout+got.stderr) || colourPattern.MatchString(got.stdout+got.stderr) {
		t.Errorf("%v: a pipe got a bar, or colour", w)
	}
}

const prompt = "Reading standard input from the terminal. End it with Ctrl-D on a line of its own."

// sameText reports whether each stream has the text that it had in a run without a terminal. Only if
// the report is not on a terminal are its warnings on standard error too.
func (o outcome) sameText(w wiring, plain outcome) bool {
	screen := ""
	if w.has(onStdin) && w.has(onStderr) {
		o.terminal = strings.Replace(o.terminal, prompt+"\r\n", "", 1)
	}
	if w.has(onStdout) {
		for _, warning := range regexp.MustCompile("(?m)^Warning: .*\n").FindAllString(plain.stdout, -1) {
			if !strings.Contains(plain.stderr, warning) {
				return false
			}
			plain.stderr = strings.Replace(plain.stderr, warning, "", 1)
		}
		screen, plain.stdout = plain.stdout, ""
	}
	if w.has(onStderr) {
		screen, plain.stderr = screen+plain.stderr, ""
	}
	return o.screen() == screen && o.stdout == plain.stdout && o.stderr == plain.stderr
}

func TestEveryCommandHasATerminalCase(t *testing.T) {
	for _, command := range newParser(new(grammar), io.Discard, io.Discard).Model.Leaves(false) {
		name := strings.TrimPrefix(command.FullPath(), "amplify ")
		runsIt := func(c terminalCase) bool { return strings.HasPrefix(c.line+" ", name+" ") }
		if !slices.ContainsFunc(terminalCases, runsIt) {
			t.Errorf("no case runs %s", name)
		}
	}
}

func TestMessageCopiedFromATerminalOpens(t *testing.T) {
	f := newFolder(t).withPads(400_000)
	text := asLines(hex.EncodeToString(shake(148_500)))
	f.write("long", text)
	sent := f.wired(onAll, "amplify encrypt --pad a.pad --armor long", "")
	f.write("copied", []byte(sent.screen()))
	opened := f.wired(onAll, "amplify decrypt --pad b.pad", "copied")
	if sent.status != 0 || opened.status != 0 || !strings.HasPrefix(opened.screen(), prompt+"\n"+string(text)) {
		t.Errorf("encrypt gave %v\nand decrypt %v", sent, opened)
	}
}

// The built-in answers take seconds, so two of them stand for all.
func TestKnownAnswersOnATerminal(t *testing.T) {
	t.Setenv("TERM", "xterm")
	user, program := newFolder(t).openTerminal()
	defer user.Close()
	s := &session{ctx: t.Context(), stdout: program, stderr: program, progress: newProgress(program)}
	s.progress.showFrom = time.Time{}
	err := checkKnown(s, vectors.Known()[:2])
	program.Close()
	shown, _ := io.ReadAll(user)
	screen := outcome{terminal: string(shown)}.screen()
	allPass := regexp.MustCompile(`^(\w+: +2 of 2 known answers pass\n)+$`)
	if err != nil || !barPattern.Match(shown) || !allPass.MatchString(screen) {
		t.Errorf("%v, and the terminal got %q", err, shown)
	}
}

func TestProgress(t *testing.T) {
	if p := newProgress(io.Discard); p.of("Hashing") != nil || useColour(io.Discard) {
		t.Error("a pipe gets a bar, or colour")
	}
	var terminal strings.Builder
	p := progress{terminal: &terminal, showFrom: time.Now().Add(time.Hour)}
	show := p.of("Hashing")
	show(0.5)
	if terminal.Len() > 0 {
		t.Error("quick work gets a bar")
	}
	p.showFrom = time.Time{}
	show(0.5005)
	p.stop()
	show(0.9) // a step may go on after the bar is gone
	if !regexp.MustCompile(`Hashing +(49|50)%.*\r +\r$`).MatchString(terminal.String()) {
		t.Errorf("the terminal shows %q", terminal.String())
	}
}

func TestWaitingForATerminalIsAnnounced(t *testing.T) {
	f := newFolder(t).withPads(200)
	f.write("coins", []byte("0110100110010110\n"))
	for _, line := range []string{"debias --key-format bits", "encrypt --pad a.pad", "decrypt --pad b.pad"} {
		got := f.wired(onStdin|onStderr, "amplify "+line, "coins")
		if !strings.HasPrefix(got.screen(), prompt) {
			t.Errorf("%s: %v", line, got)
		}
	}
}

func TestASlowPipeIsExplained(t *testing.T) {
	for _, line := range []string{
		"--key - --leak 200 -o x --seed-out y",
		"--key /dev/stdin --leak 200 -o x --seed-out y",
		"hash --key - --out-bits 8 --raw-seed key -o x",
	} {
		t.Run(line, func(t *testing.T) {
			t.Parallel()
			f := newFolder(t)
			f.write("key", shake(250))
			got := f.wired(onAll, "(sleep 8; cat key) | amplify "+line, "")
			if got.status != 0 || !strings.Contains(got.screen(), "If it never ends") {
				t.Errorf("got %v", got)
			}
		})
	}
}

func TestNobodyTypesForAPadThatCannotSend(t *testing.T) {
	f := newFolder(t)
	f.write("one-way", shake(250))
	f.run("pad init one-way --role second")
	got := f.wired(onAll, "amplify encrypt --pad one-way --armor", "")
	if text := got.screen(); got.status != 4 || !strings.Contains(text, "is one-way") || strings.Contains(text, "Ctrl") {
		t.Errorf("got %v", got)
	}
}
