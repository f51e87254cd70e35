package cli

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/amplify/link"
	"github.com/privamp/privamp/cmd/internal/terms"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/otp/store"
)

type linkCommand struct {
	storeArgument
	Files []string `arg:"" optional:"" name:"file" predictor:"file" help:"@link_files"`

	Listen   string        `group:"Connection" xor:"way" placeholder:"HOST:PORT" help:"Wait for the other end here."`
	Connect  string        `group:"Connection" xor:"way" placeholder:"HOST:PORT" help:"Call the other end there."`
	Timeout  time.Duration `group:"Connection" default:"1m" placeholder:"TIME" help:"@link_timeout"`
	Patience time.Duration `group:"Connection" default:"10m" placeholder:"TIME" help:"@link_patience"`

	terms.Photons
	Quality *terms.Share `group:"Blocks of detections" placeholder:"q" help:"The quality of single photons (default: 1)."`

	Leak        *terms.Amount `group:"Blocks of key" placeholder:"BITS" help:"@link_leak"`
	MinEntropy  *terms.Amount `group:"Blocks of key" placeholder:"BITS" help:"Each block's min-entropy."`
	EntropyRate *terms.Share  `group:"Blocks of key" placeholder:"RATE" help:"The min-entropy for each bit."`
	KeyBits     *terms.Count  `group:"Key" placeholder:"N" help:"Use only each key's first N bits."`
	terms.Form

	Epsilon    *terms.Distance `placeholder:"E" help:"Each block's greatest distance from uniform (default: 2^-64)."`
	SeedSource string          `placeholder:"DEVICE" predictor:"file" help:"@link_seed_source"`
}

var linkHelp = helpTexts{
	"link_files": "The blocks, each numbered by the last number in its name. - reads their names from standard input.",
	"intensities": "BB84 with decoys: the mean photon numbers, the signal first, such as 0.5,0.1,0. " +
		"The first party's tables have intensity too.",
	"link_leak":        "How many bits of each uniform block the adversary may know, such as 200 or 10%.",
	"link_timeout":     "How long the other end may be silent, up to 18m (default: 1m).",
	"link_patience":    "How long to keep trying for one block, before giving up (default: 10m).",
	"link_seed_source": "Draw seeds and nonces from this device or named pipe (default: the system's generator).",
}

func (*linkCommand) Help() string {
	return `Both ends run this on their stores, with the same settings and their own files. Each block is sifted, tested,
corrected and hashed, and its keys go into the store. A file that has been used gets a ledger, and is skipped from
then on, so after a crash just run the same command again. With --json, each block has an object on a line. Example:

    amplify link alice --listen 127.0.0.1:7000 --single-photon block-*.csv
    amplify link bob --connect 127.0.0.1:7000 --single-photon block-*.csv`
}

func (c *linkCommand) settings(s *session) (link.Settings, error) {
	t := terms.Terms{
		Photons: c.Photons, Form: c.Form, KeyBits: c.KeyBits, Work: s.work(), SeedSource: terms.Input{Path: c.SeedSource},
	}
	t.Leak, t.MinEntropy, t.EntropyRate, t.Epsilon, t.Quality = c.Leak, c.MinEntropy, c.EntropyRate, c.Epsilon, c.Quality
	if c.Timeout <= 0 || c.Patience <= 0 {
		return link.Settings{}, diag.Invalid("--timeout and --patience must be above zero, such as 30s")
	}
	settings, err := t.LinkSettings(s.open)
	settings.Timeout = c.Timeout
	return settings, cmp.Or(err, settings.Check())
}

func (c *linkCommand) Run(s *session) error {
	settings, err := c.settings(s)
	if err != nil {
		return err
	}
	names, err := c.names(s)
	if err != nil {
		return err
	}
	keys, err := store.Open(c.Store)
	if err != nil {
		return err
	}
	before, err := keys.Status()
	if err != nil {
		return err
	}
	r := &linkRun{session: s, patience: c.Patience, peer: &peer{session: s, keys: keys, settings: settings}}
	if err := r.peer.start(c.Listen, c.Connect); err != nil {
		return err
	}
	defer r.peer.stop()
	for name, err := range names {
		if err == nil {
			err = r.block(name)
		}
		if err != nil {
			return err
		}
		if r.hasEnded && c.Files[0] == "-" {
			break
		}
	}
	if err := r.finish(); err != nil {
		return err
	}
	after, err := keys.Status()
	if err != nil || after.Blocks > before.Blocks || len(c.Files) == 0 {
		return err
	}
	none := diag.Advise(diag.Errorf(amplify.ErrNotEnoughEntropy, "no block gave a key"), "Each block's line says why.")
	return cmp.Or(r.unreadable, none)
}

// names returns the files in the order of their numbers, or as standard input gives them.
func (c *linkCommand) names(s *session) (iter.Seq2[string, error], error) {
	if slices.Contains(c.Files, "-") {
		if len(c.Files) > 1 {
			return nil, diag.Invalid("give either the names of the blocks, or - alone")
		}
		return linesOf(s.stdin), nil
	}
	files := map[int64]string{}
	for _, name := range c.Files {
		if isCompanion(name, c.Files) {
			continue
		}
		number, err := link.BlockNumber(name)
		if _, missing := os.Stat(name); err != nil || missing != nil {
			return nil, cmp.Or(missing, err)
		}
		if other, isTaken := files[number]; isTaken {
			err := diag.Invalid("%s and %s are both block %d", other, name, number)
			return nil, diag.Advise(err, "A block's number is the last in its name. Give each its own.")
		}
		files[number] = name
	}
	return func(yield func(string, error) bool) {
		for _, number := range slices.Sorted(maps.Keys(files)) {
			if !yield(files[number], nil) {
				return
			}
		}
	}, nil
}

// isCompanion reports whether a name is that of a ledger or a lock, which a pattern such as block-* finds too.
func isCompanion(name string, all []string) bool {
	suffix := filepath.Ext(name)
	return (suffix == frame.LedgerSuffix || suffix == ".lock") && slices.Contains(all, strings.TrimSuffix(name, suffix))
}

func linesOf(r io.Reader) iter.Seq2[string, error] {
	return func(yield func(string, error) bool) {
		lines := bufio.NewScanner(r)
		for lines.Scan() {
			if lines.Text() != "" && !yield(lines.Text(), nil) {
				return
			}
		}
		if err := lines.Err(); err != nil {
			yield("", diag.Invalid("standard input must have a name on each line: %v", err))
		}
	}
}

// A linkRun takes blocks through one connection after another.
type linkRun struct {
	*session
	peer       *peer
	patience   time.Duration
	hasEnded   bool  // the peer has no more blocks
	unreadable error // of the first file that was
}

// block deals with a file, and prints its line. An error ends the run.
func (r *linkRun) block(name string) error {
	if result, isUsed := link.UsedFile(name); isUsed {
		return r.printBlock(result)
	}
	number, err := link.BlockNumber(name)
	if err != nil { // a program that watches a folder may name any file
		r.unreadable = cmp.Or(r.unreadable, err)
		cause, _ := diag.Explain(err, asFlag)
		r.notice("%s; it is left out", cause)
		return nil
	}
	deadline := time.Now().Add(r.patience)
	for !r.hasEnded {
		l, err := r.peer.link(deadline)
		if err != nil {
			return err
		}
		result, err := l.File(r.ctx, name)
		switch {
		case err == nil:
			return r.printBlock(result)
		case errors.Is(err, link.ErrEnded):
			r.hasEnded = true
		case errors.Is(err, link.ErrBroken):
			r.peer.drop(err)
			if result.Spent {
				return r.printBlock(result)
			}
		case l.IsClosed():
			return err
		default:
			r.unreadable = cmp.Or(r.unreadable, err)
			result.Skipped = diag.Text(err, asFlag)
			return r.printBlock(result)
		}
	}
	return r.printBlock(link.Result{Block: number, Skipped: "the peer has no more blocks"})
}

// finish closes the link in good order. The peer may have done so already and gone, so it does not wait long for it.
func (r *linkRun) finish() error {
	const patience = 20 * time.Second
	deadline := time.Now().Add(min(r.patience, patience))
	for !r.hasEnded {
		l, err := r.peer.link(deadline)
		if errors.Is(err, link.ErrBroken) {
			r.notice("the peer was not there to close the link. " +
				"If keys of the last block are missing, run both ends again.")
			return nil
		}
		if err != nil {
			return err
		}
		if err = l.Close(r.ctx); !errors.Is(err, link.ErrBroken) {
			return err
		}
		r.peer.drop(err)
	}
	return nil
}

func (s *session) printBlock(result link.Result) error {
	s.caution(result.Warnings...)
	s.warningLines().WriteTo(s.stderr)
	var r report
	if s.JSON {
		line, err := json.Marshal(blockLine{result, warningsOf(result.Warnings)})
		if err != nil {
			return err
		}
		r.Write(append(escapeJSON(line), '\n'))
	} else {
		r.line("%s", describeBlock(result))
	}
	_, err := r.WriteTo(s.stdout)
	return err
}

// blockLine is the JSON report of one block.
type blockLine struct {
	link.Result
	*warningFields
}

func describeBlock(r link.Result) string {
	if r.Skipped != "" {
		return fmt.Sprintf("block %d: skipped: %s", r.Block, r.Skipped)
	}
	return fmt.Sprintf("block %d: %d bits, %.2f%% wrong, %d of syndrome, %d round trips: %d bits of key, and %d for tags",
		r.Block, r.KeyBits, 100*float64(r.CorrectedBits)/float64(r.KeyBits), r.SyndromeBits, r.RoundTrips,
		r.OutputBits-r.AuthBits, r.AuthBits)
}
