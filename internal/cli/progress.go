package cli

import (
	"io"
	"os"
	"runtime"
	"time"

	"github.com/schollz/progressbar/v3"
)

// A progress is the bar for work that takes over a second. Its zero value, for a standard error that
// is not a terminal, shows nothing.
type progress struct {
	terminal io.Writer
	showFrom time.Time
	bar      *progressbar.ProgressBar
}

func newProgress(stderr io.Writer) progress {
	if !isTerminal(stderr) || os.Getenv("TERM") == "dumb" {
		return progress{}
	}
	return progress{terminal: stderr, showFrom: time.Now().Add(time.Second)}
}

// of returns the function to which one step reports the share that is done, or nil.
func (p *progress) of(step string) func(done float64) {
	if p.terminal == nil {
		return nil
	}
	const units = 1000
	return func(done float64) {
		if p.bar == nil && time.Now().After(p.showFrom) {
			p.bar = progressbar.NewOptions(units+1, // never full, since a full bar stops and another step may follow
				progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetWidth(30), progressbar.OptionSetDescription(step),
				progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false))
		}
		if p.bar != nil {
			if p.bar.State().Description != step {
				p.bar.Describe(step)
			}
			p.bar.Set(int(done * units))
		}
	}
}

// erase makes way for other text.
func (p *progress) erase() {
	if p.bar != nil {
		p.bar.Clear()
		p.bar = nil
	}
}

// useColour follows no-color.org.
func useColour(w io.Writer) bool {
	return isTerminal(w) && os.Getenv("NO_COLOR") == "" && os.Getenv("TERM") != "dumb" && (runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != "")
}
