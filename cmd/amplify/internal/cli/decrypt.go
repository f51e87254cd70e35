package cli

import (
	"bytes"
	"errors"
	"io"
	"unicode/utf8"

	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

type decryptCommand struct{ messageFlags }

func (*decryptCommand) Help() string {
	return `A message opens only once, since its part of the pad is then zeroed. The input may be
armor or a saved mail, in which quoted older messages are passed over. Example:

    amplify decrypt --pad secret.pad -o note.txt note.otp`
}

func (c *decryptCommand) Run(s *session) error {
	pad, err := otp.Open(c.Pad, s.padOptions()...)
	if err != nil {
		return err
	}
	if err := pad.Check(); errors.Is(err, otp.ErrOverlong) {
		s.warn(diag.OverlongPad, "%v. Its messages may have been read or forged.", err)
	}
	out, err := s.output(c.Out, safefile.Secret)
	if err != nil {
		return err
	}
	var dst io.Writer = out
	if c.Out == "-" && isTerminal(s.stdout) {
		screen := &screenText{terminal: s.stdout, text: make([]byte, 0, maxScreenBytes+len("\n"))}
		defer clear(screen.text[:cap(screen.text)])
		dst = screen
	}
	in, err := s.open(c.In)
	if err != nil {
		return err
	}
	h, err := pad.Decrypt(s.ctx, dst, in)
	if errors.Is(err, otp.ErrState) {
		return err
	}
	if err != nil {
		return diag.InFile(terms.DisplayName(c.In), err)
	}
	err = c.report(s, pad, h, func(r *report, _ otp.Status) {
		r.line("Verified and decrypted %d bytes from the %v party.", h.Length, h.Sender)
	})
	return s.afterOutputs(err)
}

const maxScreenBytes = 1 << 20

// screenText buffers a whole plaintext, and writes it to a terminal only if it is short, plain text.
// Otherwise it fails, and the message is not spent.
type screenText struct {
	terminal io.Writer
	text     []byte // never grows or becomes a string, since such a copy could not be cleared
}

var errNotForScreen = diag.Advise(
	diag.Invalid("the message is not short, plain text, and standard output is a terminal"),
	"Nothing was spent: run the command again with -o FILE.")

func (t *screenText) Write(b []byte) (int, error) {
	if len(t.text)+len(b) > maxScreenBytes {
		return 0, errNotForScreen
	}
	t.text = append(t.text, b...)
	return len(b), nil
}

func (t *screenText) Sync() error {
	if !isPlainText(t.text) {
		return errNotForScreen
	}
	if len(t.text) > 0 && t.text[len(t.text)-1] != '\n' {
		t.text = append(t.text, '\n')
	}
	_, err := t.terminal.Write(t.text)
	return err
}

// isPlainText reports whether text has only tabs, line ends, and characters that a terminal shows.
func isPlainText(text []byte) bool {
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		isLayout := r == '\t' || r == '\n' || bytes.HasPrefix(text, []byte("\r\n"))
		if !isLayout && !isShown(r) {
			return false
		}
		text = text[size:]
	}
	return true
}
