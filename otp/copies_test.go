package otp_test

import (
	"bytes"
	"errors"
	"io"
	"log"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/otp"
)

// newMachine changes to an empty folder, and returns a pad that the process knows nothing of.
func newMachine(t *testing.T) []byte {
	t.Chdir(t.TempDir())
	senders.Forget()
	return random(71, 300)
}

// spendings are the ways to use a pad's bytes.
var spendings = map[string]func(*otp.Pad) error{
	"Encrypt": func(p *otp.Pad) error {
		_, err := p.Encrypt(ctx, io.Discard, strings.NewReader("at noon"))
		return err
	},
	"Tag": func(p *otp.Pad) error {
		_, err := p.Tag(ctx, strings.NewReader("at noon"))
		return err
	},
	"HandOver": func(p *otp.Pad) error {
		return p.HandOver(ctx, func(*io.SectionReader) error { return nil }, func() error { return nil })
	},
}

func isReceiveOnly(path string) bool { return must(must(otp.Open(path)).Status()).ReceiveOnly }

func canSend(path string) bool { return spendings["Encrypt"](must(otp.Open(path))) == nil }

func removePad(path string) { must(0, errors.Join(os.Remove(path), os.Remove(path+".state"))) }

func copyPad(from, to string) {
	for _, suffix := range []string{"", ".state"} {
		must(0, os.WriteFile(to+suffix, must(os.ReadFile(from+suffix)), 0o600))
	}
}

func TestOnlyOneCopyInARoleSends(t *testing.T) {
	first := otp.Config{Role: otp.First, ReplyBytes: 150}
	for earlierName, earlier := range ways {
		for laterName, later := range ways {
			t.Run(earlierName+" then "+laterName, func(t *testing.T) {
				pad := newMachine(t)
				abandoned := must(otp.NewDraft("abandoned"))
				must(abandoned.Write(pad))
				must(0, errors.Join(abandoned.Finish(first), abandoned.Close()))

				must(0, earlier("one", pad, first))
				must(0, later("two", pad, first))
				must(0, later("peer", pad, otp.Config{Role: otp.Second, ReplyBytes: 150}))
				if !isReceiveOnly("two") {
					t.Error("another process could send with the second copy")
				}
				if one, two, peer := canSend("one"), canSend("two"), canSend("peer"); !one || two || !peer {
					t.Errorf("the first copy sends: %v; the second: %v; the other party's: %v", one, two, peer)
				}
			})
		}
	}
}

func TestAPadMadeAgainSendsOnlyIfItWasNeverSpent(t *testing.T) {
	for _, c := range []otp.Config{{Role: otp.First}, {Role: otp.Second, ReplyBytes: 150}} {
		for spendName, spend := range spendings {
			for wayName, create := range ways {
				pad := newMachine(t)
				must(0, create("unused", pad, c))
				removePad("unused")
				must(0, create("spent", pad, c))
				if err := spend(must(otp.Open("spent"))); err != nil {
					t.Fatalf("%v, %s, %s, after an unused copy: %v", c.Role, wayName, spendName, err)
				}
				removePad("spent")
				must(0, create("again", pad, c))
				if !isReceiveOnly("again") {
					t.Errorf("%v, %s: after %s, a new copy can send", c.Role, wayName, spendName)
				}
			}
		}
	}
}

func TestAProcessSpendsNoByteThroughTwoCopies(t *testing.T) {
	for _, c := range []otp.Config{{Role: otp.First}, {Role: otp.Second, ReplyBytes: 150}} {
		for earlierName, earlier := range spendings {
			for laterName, later := range spendings {
				pad := newMachine(t)
				original := must(otp.Create("original", pad, c))
				copyPad("original", "backup")
				must(0, earlier(original))
				err := later(must(otp.Open("backup")))
				if !errors.Is(err, otp.ErrExhausted) || !strings.Contains(err.Error(), "restored from a backup") {
					t.Errorf("%v, %s and then %s: %v", c.Role, earlierName, laterName, err)
				}
				if !isReceiveOnly("backup") || !bytes.Equal(must(os.ReadFile("backup")), pad) {
					t.Errorf("%v, %s and then %s: the backup can send, or is spent", c.Role, earlierName, laterName)
				}
			}
		}
	}
}

func TestOfCopiesThatRaceOneSends(t *testing.T) {
	must(otp.Create("original", newMachine(t), otp.Config{Role: otp.First}))
	var sent atomic.Int32
	var group sync.WaitGroup
	for _, name := range strings.Fields("a b c d e f") {
		copyPad("original", name)
		group.Go(func() {
			if canSend(name) {
				sent.Add(1)
			}
		})
	}
	group.Wait()
	if sent.Load() != 1 {
		t.Errorf("%d copies sent", sent.Load())
	}
}

func TestAMovedPadGoesOnSending(t *testing.T) {
	must(otp.Create("here", newMachine(t), otp.Config{Role: otp.First}))
	before := canSend("here")
	copyPad("here", "there")
	removePad("here")
	if after := canSend("there"); !before || !after {
		t.Errorf("it sends before the move: %v; after it: %v", before, after)
	}
}

func TestAFailedHandOverSpendsNothing(t *testing.T) {
	pad := must(otp.Create("pad", newMachine(t), otp.Config{Role: otp.First}))
	err := pad.HandOver(ctx, func(*io.SectionReader) error { return nil }, func() error { return io.ErrClosedPipe })
	if !errors.Is(err, io.ErrClosedPipe) || !canSend("pad") {
		t.Errorf("got %v, or the pad cannot send", err)
	}
}

func TestCopiesInAProcessAgreeOnWhatEachByteServes(t *testing.T) {
	type use struct {
		role       otp.Role
		replyBytes int64
		how        string
	}
	for _, c := range []struct {
		earlier, later use
		isSafe         bool
	}{
		{use{otp.First, 150, "Encrypt"}, use{otp.Second, 150, "Encrypt"}, true},
		{use{otp.First, 0, "HandOver"}, use{otp.Second, 150, "HandOver"}, true},
		{use{otp.First, 0, "Encrypt"}, use{otp.Second, 150, "Encrypt"}, false},
		{use{otp.Second, 200, "Encrypt"}, use{otp.Second, 160, "Encrypt"}, false}, // over the later one's hash key
		{use{otp.First, 150, "HandOver"}, use{otp.Second, 150, "Encrypt"}, false},
		{use{otp.Second, 150, "Tag"}, use{otp.First, 150, "HandOver"}, false},
	} {
		pad := newMachine(t)
		earlier := must(otp.Create("earlier", pad, otp.Config{Role: c.earlier.role, ReplyBytes: c.earlier.replyBytes}))
		senders.Forget() // as if two programs had made them
		later := must(otp.Create("later", pad, otp.Config{Role: c.later.role, ReplyBytes: c.later.replyBytes}))
		must(0, spendings[c.earlier.how](earlier))
		if err := spendings[c.later.how](later); (err == nil) != c.isSafe {
			t.Errorf("%+v: %v", c, err)
		}
	}
}

func TestABackupIsNotHandedOverAfterAMessageCame(t *testing.T) {
	alice, bob := newParties(t, newMachine(t), 0)
	copyPad(bob.path, "backup")
	message := must(alice.send(nil))
	senders.Forget()
	must(bob.open(message))
	if err := spendings["HandOver"](must(otp.Open("backup"))); !errors.Is(err, otp.ErrExhausted) {
		t.Errorf("got %v", err)
	}
}

func TestADraftThatFailsLeavesItsRoleFree(t *testing.T) {
	pad, config := newMachine(t), otp.Config{Role: otp.First}
	draft := must(otp.NewDraft("taken"))
	defer draft.Close()
	must(draft.Write(pad))
	must(0, errors.Join(draft.Finish(config), os.WriteFile("taken", nil, 0o600)))
	if draft.Publish() == nil {
		t.Fatal("a file was overwritten")
	}
	must(otp.Create("other", pad, config))
	must(0, os.Remove("taken"))
	if err := draft.Publish(); !errors.Is(err, otp.ErrInvalid) || !canSend("other") {
		t.Errorf("publishing again gave %v, or the other copy cannot send", err)
	}
}

func TestACopyThatMayHaveBeenMovedIsWarnedOf(t *testing.T) {
	var logged bytes.Buffer
	defer log.SetOutput(log.Writer())
	log.SetOutput(&logged) // which the default slog.Logger writes to
	config := otp.Config{Role: otp.First}
	must(otp.Create("old.pad", newMachine(t), config))
	must(0, os.Remove("old.pad.state"))
	must(otp.Init(ctx, "old.pad", config))
	if logged.Len() > 0 {
		t.Errorf("adopting the only copy again logs %s", &logged)
	}
	pad := must(os.ReadFile("old.pad"))
	copyPad("old.pad", "moved.pad")
	removePad("old.pad")
	must(otp.Create("new.pad", pad, config))
	if text := logged.String(); !strings.Contains(text, "use only one") || !strings.Contains(text, "old.pad") {
		t.Errorf("the log has %q", text)
	}
}

func TestAMessageThatCameIsNotSentOver(t *testing.T) {
	pad := newMachine(t)
	alice, bob := newParties(t, pad, 0)
	message := must(alice.send(nil))
	senders.Forget()
	must(bob.open(message))
	must(otp.Create("again", pad, otp.Config{Role: otp.First}))
	if !isReceiveOnly("again") {
		t.Error("a copy in the sender's role can send")
	}
}
