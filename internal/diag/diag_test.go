package diag

import (
	"errors"
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestOnlySettingsAreSpelt(t *testing.T) {
	const name = "Options.Column. 100%s.bin"
	err := Advise(Errorf(fs.ErrInvalid, "%s is empty", Column), "Check %s.", KeyFormat)
	err = AdviseMore(Also(InFile(name, err), fs.ErrClosed), "Or leave out %s.", Column)
	spell := func(s Setting) string { return "<" + s.Name + ">" }

	cause, advice := Explain(errors.Join(err), spell)
	if cause != name+": <column> is empty" || advice != "Check <key_format>. Or leave out <column>." {
		t.Errorf("the cause is %q, and the advice %q", cause, advice)
	}
	want := name + ": Options.Column is empty. Check Options.Format. Or leave out Options.Column."
	if err.Error() != want {
		t.Errorf("in Go it is %q", err)
	}
	if got := Spell(Warn(KeyForm, "mind that %v.", err), spell); got != "mind that "+cause+"." {
		t.Errorf("as an argument it is %q", got)
	}
	if !errors.Is(err, fs.ErrInvalid) || !errors.Is(err, fs.ErrClosed) {
		t.Error("it has lost a kind")
	}
}

func TestTheDocsListEveryKindOfWarning(t *testing.T) {
	source, err1 := os.ReadFile("warning.go")
	page, err2 := os.ReadFile("../../docs/reference/scripts.md")
	kinds := regexp.MustCompile(`= "(.*)"`).FindAllStringSubmatch(string(source), -1)
	if err := errors.Join(err1, err2); err != nil || len(kinds) == 0 {
		t.Fatal(err)
	}
	for _, kind := range kinds {
		if !strings.Contains(string(page), "`"+kind[1]+"`") {
			t.Errorf("%s is missing", kind[1])
		}
	}
}
