package otp_test

import (
	"bytes"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"mime/quotedprintable"
	"regexp"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/otp"
)

func inArmor(message []byte) string {
	var text strings.Builder
	w := armor.NewWriter(&text, armor.Message)
	w.Write(message)
	w.Close()
	return text.String()
}

func quoted(text string) string { return "> " + strings.ReplaceAll(text, "\n", "\n> ") + "\n" }

func inBase64(mediaType, body string) string {
	lines := regexp.MustCompile(".{1,76}").ReplaceAllString(base64.StdEncoding.EncodeToString([]byte(body)), "$0\r\n")
	return "Content-Type: " + mediaType + "\r\nContent-Transfer-Encoding: BASE64\r\n\r\n" + lines
}

func inQuotedPrintable(mediaType, body string) string {
	var text strings.Builder
	w := quotedprintable.NewWriter(&text)
	io.WriteString(w, body)
	w.Close()
	return "Content-Type: " + mediaType + "\r\nContent-Transfer-Encoding: quoted-printable\r\n\r\n" + text.String()
}

func inParts(boundary string, parts ...string) string {
	text := "Content-Type: multipart/mixed;\r\n boundary=\"" + boundary + "\"\r\n\r\n"
	for _, part := range parts {
		text += "--" + boundary + "\r\n" + part + "\r\n"
	}
	return text + "--" + boundary + "--\r\n"
}

func inHTML(text string) string {
	escaped := strings.NewReplacer("\n", "<br>\n", "+", "&#43;", " ", "&nbsp;", ">", "&gt;").Replace(text)
	return inQuotedPrintable("text/html", `<div dir="ltr">Q&A<br>`+escaped+"</div>")
}

const mailHeader = "From: Alice <alice@example.org>\r\nSubject: noon\r\nMIME-Version: 1.0\r\n"

func TestASavedMailOpens(t *testing.T) {
	for _, size := range []int{8, 200_000} {
		text := random(2, size)
		alice, bob := newParties(t, random(1, 20*spentBy(size)), 0)
		greeting := inQuotedPrintable("text/plain", "Grüße")
		photo := inBase64("image/jpeg", string(random(3, 2<<20)))
		for name, mail := range map[string]func(binary, armored string) string{
			"quoted-printable": func(_, a string) string { return mailHeader + inQuotedPrintable("text/plain", a) },
			"base64":           func(_, a string) string { return mailHeader + inBase64("text/plain", a) },
			"HTML":             func(_, a string) string { return mailHeader + inHTML(quoted(a)) },
			"footer":           func(_, a string) string { return mailHeader + inBase64("text/plain", a) + "-- \nA" },
			"byte order mark":  func(_, a string) string { return "\ufeff\n" + inBase64("text/plain", a) },
			"mbox": func(_, a string) string {
				return "From alice Thu Jan  1 12:00:00 2026\n" + mailHeader + inBase64("text/plain", a)
			},
			"attached as text": func(_, a string) string {
				return mailHeader + inParts("a", inParts("b", greeting), inBase64("text/plain", a))
			},
			"attached as it is": func(b, _ string) string {
				return mailHeader + inParts("a", greeting, photo, inBase64("application/octet-stream", b))
			},
			"mixed line ends": func(_, a string) string {
				return strings.Replace(inParts("a", greeting, inBase64("text/plain", a)), "--a\r\n", "--a\n", 1)
			},
			"CR": func(_, a string) string {
				return strings.ReplaceAll(mailHeader+inParts("a", inBase64("text/plain", a)), "\r\n", "\r")
			},
			"forwarded": func(_, a string) string {
				inner := "Content-Type: message/rfc822\r\n\r\n" + mailHeader + inBase64("text/plain", a)
				return mailHeader + inParts("a", greeting, inner)
			},
			"decoded below base64": func(_, a string) string { return "Content-Transfer-Encoding: base64\n\n" + a },
			"decoded below quoted-printable": func(_, a string) string {
				if size > 1000 { // whose end is beyond the sample
					return a
				}
				return "Content-Transfer-Encoding: quoted-printable\n\n" + a
			},
			"pasted below its header": func(_, a string) string {
				return mailHeader + "Content-Type: multipart/mixed; boundary=a\r\n\r\n" + a
			},
		} {
			t.Run(fmt.Sprint(name, size), func(t *testing.T) {
				message := must(alice.send(text))
				saved := []byte(mail(string(message), inArmor(message)))
				bob.opens(t, saved, text)
				bob.refuses(t, saved, otp.ErrReplay)
			})
		}
	}
}

type endless string

func (e endless) Read(b []byte) (int, error) {
	return copy(b, strings.Repeat(string(e), max(1, len(b)/len(e)))), nil
}

func TestMailHasLimits(t *testing.T) {
	alice, bob := newParties(t, random(1, 1000), 0)
	old := must(alice.send(nil))
	bob.opens(t, old, nil)
	message := must(alice.send([]byte("at noon")))
	deep := inBase64("text/plain", inArmor(message))
	for i := range 20 {
		deep = inParts(fmt.Sprintf("b%02d", i), deep)
	}
	bob.refuses(t, []byte(deep), otp.ErrInvalid)

	tooFar := inParts("a", "\r\n"+inArmor(old), "\r\n"+strings.Repeat("x", 5<<20), "\r\n"+inArmor(message))
	if _, err := bob.open([]byte(tooFar)); !strings.Contains(fmt.Sprint(err), "could not be searched") {
		t.Errorf("a message beyond the limit gave %v", err)
	}

	const firstPart = "Content-Type: multipart/mixed; boundary=a\n\n--a\n\n"
	for _, c := range []struct {
		start string
		rest  endless
		want  error
	}{
		{firstPart, "x", otp.ErrInvalid},
		{firstPart, "\n--a\n\n", otp.ErrInvalid},
		{"Content-Type: text/plain\n", "A: b\n", otp.ErrInvalid},
		{"Content-Type: text/html\n\n<", "x", otp.ErrInvalid},
		{"Content-Transfer-Encoding: base64\n\n", "\n", otp.ErrInvalid},
		{"Content-Transfer-Encoding: quoted-printable\n\n" + inArmor(message)[:40], "=\n", otp.ErrForged},
		{"", endless(inArmor(old)), otp.ErrReplay},
		{inArmor(old)[:101], "AAAA", otp.ErrReplay},
	} {
		_, err := bob.Decrypt(ctx, io.Discard, io.MultiReader(strings.NewReader(c.start), c.rest))
		if !errors.Is(err, c.want) {
			t.Errorf("%q and then %q for ever gave %v", c.start, c.rest, err)
		}
	}

	mail, broken := inParts("a", inBase64("text/plain", inArmor(message))), errors.New("broken disk")
	for _, length := range []int{60, 150, 250} {
		src := io.MultiReader(strings.NewReader(mail[:length]), iotest.ErrReader(broken))
		if _, err := bob.Decrypt(ctx, io.Discard, src); !errors.Is(err, broken) {
			t.Errorf("a failure after %d bytes gave %v", length, err)
		}
	}
	bob.opens(t, []byte(mail), []byte("at noon"))
}

func TestTheNewMessageOfAThreadOpens(t *testing.T) {
	alice, bob := newParties(t, random(1, 5<<20), 1000)
	stranger, _ := newParties(t, random(2, 1000), 0)
	old, long := must(alice.send([]byte("old"))), must(alice.send(make([]byte, 2<<20)))
	bob.opens(t, old, []byte("old"))
	bob.opens(t, long, make([]byte, 2<<20))
	forged := must(alice.send([]byte("withheld")))
	forged[headerBytes] ^= 1
	for name, other := range map[string]string{
		"read":        inArmor(old),
		"long":        inArmor(long),
		"own":         inArmor(must(bob.send([]byte("own")))),
		"another pad": inArmor(must(stranger.send(nil))),
		"trimmed":     inArmor(old)[:70] + "\n[...]\n",
		"forged":      inArmor(forged),
	} {
		t.Run(name, func(t *testing.T) {
			for _, thread := range []func(string) string{
				func(fresh string) string { return quoted(other) + fresh },
				func(fresh string) string { return fresh + quoted(other) },
				func(fresh string) string { return other + quoted(quoted(fresh)) + other },
				func(fresh string) string { return inParts("a", "\r\n"+other, inBase64("text/plain", fresh)) },
			} {
				mail := []byte(thread(inArmor(must(alice.send([]byte("new"))))))
				bob.opens(t, mail, []byte("new"))
				bob.refuses(t, mail, otp.ErrReplay, otp.ErrForged)
			}
		})
	}
	// A damaged new message matters more than the old one above it.
	bob.refuses(t, []byte(quoted(inArmor(old))+inArmor(forged)), otp.ErrForged)
}

type failingOutput struct{ writes int }

func (f *failingOutput) Write([]byte) (int, error) {
	f.writes++
	return 0, otp.ErrForged
}

func TestOneCallOpensOneMessage(t *testing.T) {
	alice, bob := newParties(t, random(1, 1000), 0)
	var kinds []string
	bob.Pad = must(otp.Open(bob.path, otp.WithWarnings(func(w otp.Warning) { kinds = append(kinds, w.Kind) })))
	both := inArmor(must(alice.send([]byte("one")))) + inArmor(must(alice.send([]byte("two"))))
	mail := []byte(inParts("a", inQuotedPrintable("text/plain", both), inHTML(both)))

	out, before := new(failingOutput), bob.files()
	if _, err := bob.Decrypt(ctx, out, bytes.NewReader(mail)); err == nil || out.writes != 1 || bob.files() != before {
		t.Fatalf("an output that fails gave %v after %d writes", err, out.writes)
	}
	for _, want := range []string{"one", "two"} {
		bob.opens(t, mail, []byte(want))
		if fmt.Sprint(kinds) != "[more-armor]" {
			t.Errorf("after %q the warnings are %v", want, kinds)
		}
	}
	bob.refuses(t, mail, otp.ErrReplay)
}

func TestADamagedMessageIsNotPassedOverInSilence(t *testing.T) {
	alice, bob := newParties(t, random(1, 1000), 0)
	var warnings []otp.Warning
	bob.Pad = must(otp.Open(bob.path, otp.WithWarnings(func(w otp.Warning) { warnings = append(warnings, w) })))
	older, newer := must(alice.send([]byte("older"))), must(alice.send([]byte("newer")))
	newer[headerBytes] ^= 1
	mail := []byte(inArmor(newer) + quoted(inArmor(older)))
	bob.opens(t, mail, []byte("older"))
	if !strings.Contains(fmt.Sprint(warnings), "passed over") {
		t.Errorf("the warnings are %v", warnings)
	}
	if _, err := bob.open(mail); !errors.Is(err, otp.ErrForged) || !strings.Contains(err.Error(), "read already") {
		t.Errorf("a second reading gave %v", err)
	}
}

func TestAThreadDoesNotHideSignsOfReuse(t *testing.T) {
	pad := random(1, 1000)
	for _, order := range [][]int{{0, 1}, {1, 0}} {
		alice, bob := newParties(t, pad, 0)
		var warnings []otp.Warning
		bob.Pad = must(otp.Open(bob.path, otp.WithWarnings(func(w otp.Warning) { warnings = append(warnings, w) })))
		bob.opens(t, must(alice.send([]byte("pay 100"))), []byte("pay 100"))
		restored, _ := newParties(t, pad, 0)
		blocks := []string{inArmor(must(restored.send(make([]byte, 40)))), inArmor(must(restored.send([]byte("third"))))}
		bob.opens(t, []byte(blocks[order[0]]+blocks[order[1]]), []byte("third"))
		if !strings.Contains(fmt.Sprint(warnings), "restored") {
			t.Errorf("in the order %v, the warnings are %v", order, warnings)
		}
	}
}

func TestOnlyADifferentMessageOnSpentBytesIsAlarming(t *testing.T) {
	pad := random(1, 1000)
	alice, bob := newParties(t, pad, 500)
	first := must(alice.send([]byte("at noon")))
	bob.opens(t, first, []byte("at noon"))
	read, own := inArmor(first), inArmor(must(bob.send(nil)))
	fromBackup := func(size int) string {
		restored, _ := newParties(t, pad, 500)
		return inArmor(must(restored.send(make([]byte, size))))
	}
	for mail, isAlarming := range map[string]bool{
		read:                          false,
		quoted(own) + read + read:     false,
		fromBackup(40):                true,
		quoted(read) + fromBackup(40): true,
		quoted(read) + fromBackup(3):  true,
	} {
		_, err := bob.open([]byte(mail))
		if !errors.Is(err, otp.ErrReplay) || strings.Contains(err.Error(), "must stop sending") != isAlarming {
			t.Errorf("%s gave %v", mail, err)
		}
	}
}
