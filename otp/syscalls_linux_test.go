package otp_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/otp"
)

// tracedFolder names the variable that makes the test below the traced process.
const tracedFolder = "OTP_TEST_TRACED_FOLDER"

// A loss of power can undo whatever is not synced, so each step must be synced before the next begins.
// The calls are those that the kernel sees.
func TestOrderOfSystemCalls(t *testing.T) {
	folder := os.Getenv(tracedFolder)
	if folder != "" {
		t.Chdir(folder)
		exchangeOneMessage()
		return
	}
	if testing.Short() || exec.Command("strace", "-o", os.DevNull, "true").Run() != nil {
		t.Skip("needs strace, and a run without -short")
	}
	folder = must(filepath.EvalSymlinks(t.TempDir()))
	trace := filepath.Join(t.TempDir(), "trace")
	cmd := exec.Command("strace", "-f", "-y", "-s0", "-o", trace,
		"-e", "trace=/^(write|pwrite64|fsync|fdatasync|linkat|renameat2?)$",
		must(os.Executable()), "-test.run=^"+t.Name()+"$")
	cmd.Env = append(os.Environ(), tracedFolder+"="+folder)
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}

	create := func(pad string) []string {
		return []string{"write new", "sync new", "name " + pad, "sync folder", "name " + pad + ".state", "sync folder"}
	}
	record := func(pad string) []string {
		return []string{"write new", "sync new", "name " + pad + ".state", "sync folder"}
	}
	write := func(file string) []string { return []string{"write " + file, "sync " + file} }
	want := slices.Concat(
		create("alice"), create("bob"),
		record("alice"), write("message"), write("alice"), record("alice"), // spent before a byte leaves
		write("text"), record("bob"), write("bob"), record("bob"), // kept before its pad is gone
	)
	if got := callsIn(folder, string(must(os.ReadFile(trace)))); !slices.Equal(got, want) {
		t.Errorf("the calls are\n%q, want\n%q", got, want)
	}
}

func exchangeOneMessage() {
	must(otp.Create("alice", random(1, 100), otp.Config{Role: otp.First}))
	must(otp.Create("bob", random(1, 100), otp.Config{Role: otp.Second}))
	message, text := must(os.Create("message")), must(os.Create("text"))
	defer message.Close()
	defer text.Close()
	must(must(otp.Open("alice")).Encrypt(ctx, message, strings.NewReader("Meet me at noon.")))
	must(message.Seek(0, 0))
	must(must(otp.Open("bob")).Decrypt(ctx, text, message))
}

// callsIn lists the calls of a trace that change a folder, with no call twice in a row. A file that
// does not have its name yet is "new".
func callsIn(folder, trace string) []string {
	var (
		onFile = regexp.MustCompile(`(write|sync)(?:64)?\(\d+<` + regexp.QuoteMeta(folder) + `/?([^>]*)>`)
		naming = regexp.MustCompile(`(?:linkat|renameat2?)\(.*"(?:[^"]*/)?([^"/]+)"`)
		calls  []string
	)
	for line := range strings.Lines(trace) {
		file, name := onFile.FindStringSubmatch(line), naming.FindStringSubmatch(line)
		switch {
		case name != nil:
			calls = append(calls, "name "+name[1])
		case file == nil:
		case file[2] == "":
			calls = append(calls, file[1]+" folder")
		case strings.HasPrefix(file[2], "#") || strings.HasPrefix(file[2], ".amplify-"):
			calls = append(calls, file[1]+" new")
		default:
			calls = append(calls, file[1]+" "+file[2])
		}
	}
	return slices.Compact(calls)
}
