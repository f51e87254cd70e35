package cli

import (
	"io"
	"os"
	"runtime"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progressDelay is how long a command runs before it shows a bar. Tests set it to zero.
var progressDelay = time.Second

// A progress is the bar for work that takes a while. Its zero value shows nothing.
type progress struct {
	terminal io.Writer // nil if standard error is not a terminal, and after stop
	showFrom time.Time
	bar      *progressbar.ProgressBar
}

func newProgress(stderr io.Writer) progress {
	if !isTerminal(stderr) || os.Getenv("TERM") == "dumb" {
		return progress{}
	}
	return progress{terminal: stderr, showFrom: time.Now().Add(progressDelay)}
}

// of returns the progress callback for one step, or nil if no bar is shown. The callback keeps no
// reference to the bar, so it is safe to call after erase or stop.
func (p *progress) of(step string) func(done float64) {
	if p.terminal == nil {
		return nil
	}
	return func(done float64) { p.show(step, done) }
}

func (p *progress) show(step string, done float64) {
	if p.terminal == nil || time.Now().Before(p.showFrom) {
		return
	}
	const units = 1000
	if p.bar == nil {
		p.bar = progressbar.NewOptions(units+1, // never full, since a full bar stops and another step may follow
			progressbar.OptionSetWriter(p.terminal),
			progressbar.OptionSetWidth(30),
			progressbar.OptionSetDescription(step),
			progressbar.OptionThrottle(100*time.Millisecond),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false))
	}
	if p.bar.State().Description != step {
		p.bar.Describe(step)
	}
	p.bar.Set(int(done * units))
}

// stop erases the bar and disables it, including for callbacks that already exist.
func (p *progress) stop() {
	p.erase()
	p.terminal = nil
}

// erase clears the bar, so that other text can be printed.
func (p *progress) erase() {
	if p.bar != nil {
		p.bar.Clear()
		p.bar = nil
	}
}

// useColour follows no-color.org.
func useColour(w io.Writer) bool {
	if !isTerminal(w) || os.Getenv("NO_COLOR") != "" || os.Getenv("TERM") == "dumb" {
		return false
	}
	return runtime.GOOS != "windows" || os.Getenv("WT_SESSION") != ""
}
