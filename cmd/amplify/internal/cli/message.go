package cli

import (
	"github.com/privamp/privamp/otp"
)

// messageFlags are common to encrypt and decrypt.
type messageFlags struct {
	Pad string `required:"" placeholder:"PAD" predictor:"file" help:"The pad, with its state file beside it."`
	Out string `short:"o" default:"-" placeholder:"FILE" predictor:"file" help:"Write here (default: standard output)."`
	In  string `arg:"" predictor:"file" default:"-" help:"The file to read (default: standard input)."`
}

func (s *session) padOptions() []otp.Option {
	warn := otp.WithWarnings(func(w otp.Warning) { s.caution(w) })
	return []otp.Option{otp.WithKernel(s.Kernel), otp.WithProgress(s.progress.of("Using the pad")), warn}
}

// openPad opens a pad, and refuses one that must not be used.
func (s *session) openPad(path string) (*otp.Pad, error) {
	pad, err := otp.Open(path, s.padOptions()...)
	if err != nil {
		return nil, err
	}
	return pad, pad.Check()
}

// messageFields is the JSON report of encrypt and decrypt.
type messageFields struct {
	otp.Header
	SendLeftBytes    int64 `json:"send_left_bytes"`
	ReceiveLeftBytes int64 `json:"receive_left_bytes"`
}

// report goes to standard error if the data went to standard output.
func (f *messageFlags) report(s *session, pad *otp.Pad, h otp.Header, summary func(*report, otp.Status)) error {
	status, err := pad.Status()
	if err != nil {
		return err
	}
	var r report
	summary(&r, status)
	w := s.stdout
	if f.Out == "-" {
		w = s.stderr
	}
	return s.printTo(w, &r, messageFields{
		Header:           h,
		SendLeftBytes:    status.SendLeftBytes,
		ReceiveLeftBytes: status.ReceiveLeftBytes,
	})
}
