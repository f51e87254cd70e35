package terms

import (
	"cmp"
	"io"
	"os"
	"strings"
	"time"

	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/amplify/link"
	"github.com/privamp/privamp/internal/diag"
)

// Photons says that a link's blocks are tables of detections.
type Photons struct {
	SinglePhoton  bool   `group:"Blocks of detections" help:"BB84 with single photons: a table has bit and basis."`
	Intensities   string `group:"Blocks of detections" placeholder:"LIST" help:"@intensities"`
	Probabilities string `group:"Blocks of detections" placeholder:"LIST" help:"How often each is sent, such as 0.7,0.2,0.1."`
}

// LinkSettings returns those of one end of a link.
func (t *Terms) LinkSettings(open Opener) (s link.Settings, err error) {
	if others := t.given("qber", "sample_bits", "decoy", "decoy_proof", "errors", "smoothing", "seed_leak", "out_bits",
		"confirm_bits", "reply_share", "family", "spent_bits", "total_bits", "ledger", "block", "earlier",
		"discard_earlier", "auth_pad", "health_tests"); len(others) > 0 {
		return s, diag.Invalid("%s is not for a link", named(others[0]))
	}
	s = link.Settings{Options: t.Options()}
	if t.Epsilon != nil {
		s.Log2Epsilon = cmp.Or(t.Epsilon.low, 1) // since 0 would be the default
	}
	if t.Timeout != nil && (t.Timeout.percent || t.Timeout.value.Sign() == 0) {
		return s, diag.Invalid("%s is %s, and must be a number of seconds above 0", named("timeout"), t.Timeout)
	}
	if t.Timeout != nil {
		s.Timeout = max(1, time.Duration(min(t.Timeout.float(), 1e6)*float64(time.Second)))
	}
	if s.Model, err = t.linkModel(); err != nil {
		return s, err
	}
	if s.KeyOptions, s.KeyBits, err = t.Reading(); err != nil {
		return s, err
	}
	if s.KeyOptions.Format == keyfile.Auto {
		s.KeyOptions.Format = ""
	}
	if s.SeedSource, err = t.endlessSource(open); err != nil {
		return s, err
	}
	return s, s.Check()
}

// endlessSource refuses a source that would give the same bytes again after a restart.
func (t *Terms) endlessSource(open Opener) (io.Reader, error) {
	if !t.SeedSource.IsGiven() {
		return nil, nil
	}
	if info, err := os.Stat(t.SeedSource.Path); t.SeedSource.Path == "" || t.SeedSource.Path == "-" ||
		err == nil && info.Mode().IsRegular() {
		err := diag.Invalid("a link's %s must be a device or a named pipe", diag.SeedSource)
		return nil, diag.Advise(err, "A file would give the same seeds again after a restart.")
	}
	return t.SeedSource.open(open)
}

func (t *Terms) linkModel() (link.Model, error) {
	leak, minEntropy, rate := named("leak"), named("min_entropy"), named("entropy_rate")
	single, intensities, probabilities := named("single_photon"), named("intensities"), named("probabilities")
	switch {
	case (t.Intensities == "") != (t.Probabilities == ""):
		return link.Model{}, diag.Invalid("%s and %s go together", intensities, probabilities)
	case len(t.given("leak", "min_entropy", "entropy_rate", "single_photon", "intensities")) != 1:
		err := diag.Invalid("a link needs exactly one of %s, %s, %s, %s and %s",
			single, intensities, leak, minEntropy, rate)
		return link.Model{}, diag.Advise(err, "The first two are for tables of detections, and the others for keys.")
	case t.Quality != nil && !t.SinglePhoton:
		return link.Model{}, diag.Invalid("%s is only for %s", named("quality"), single)
	case t.SinglePhoton && t.Quality != nil:
		return link.SinglePhoton(t.Quality.float()), nil
	case t.SinglePhoton:
		return link.SinglePhoton(1), nil
	case t.Intensities != "":
		means, errMeans := parseList(intensities, t.Intensities)
		shares, errShares := parseList(probabilities, t.Probabilities)
		return link.Decoy(means, shares), cmp.Or(errMeans, errShares)
	case t.EntropyRate != nil:
		return link.EntropyRate(t.EntropyRate.float()), nil
	case t.Leak != nil:
		return statedFor(leak, t.Leak, true, link.Leak, link.LeakShare)
	}
	return statedFor(minEntropy, t.MinEntropy, false, link.MinEntropy, link.EntropyRate)
}

// statedFor returns the model for an amount of a block, in bits or as a share.
func statedFor(
	setting diag.Setting, a *Amount, roundUp bool, inBits func(int) link.Model, asShare func(float64) link.Model,
) (link.Model, error) {
	bits, err := a.bits(link.MaxKeyBits, roundUp)
	switch {
	case err != nil:
		return link.Model{}, diag.Invalid("%s %s is more than the longest block", setting, a)
	case a.percent:
		return asShare(a.float()), nil
	}
	return inBits(bits), refuseFraction(setting, a, "block")
}

func parseList(setting diag.Setting, text string) (list []float64, _ error) {
	for item := range strings.SplitSeq(text, ",") {
		var a Amount
		if err := a.UnmarshalText([]byte(strings.TrimSpace(item))); err != nil {
			return nil, diag.Invalid("%s must be numbers with commas between them: %v", setting, err)
		}
		list = append(list, a.float())
	}
	return list, nil
}
