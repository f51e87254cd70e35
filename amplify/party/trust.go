package party

import (
	"errors"
	"io"
	"math"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp"
)

// A Trust says why the second party believes that the seed file is the first party's. With a seed of her
// choice, an adversary can know the whole pad. The zero value says nothing, and is refused.
type Trust struct {
	kind  trustKind
	value string
}

type trustKind uint8

const (
	byFingerprint trustKind = 1 + iota
	byAuthPad
	byNothing
)

// Fingerprint trusts a seed file with the first party's [Result.Fingerprint], with or without dashes.
// The text must have come over a channel that the adversary cannot alter.
func Fingerprint(text string) Trust { return Trust{byFingerprint, text} }

// AuthPad trusts a seed file that the first party tagged with its copy of the earlier pad at this path.
// That holds against unlimited power. The tag is spent only once the new pad is in place.
func AuthPad(path string) Trust { return Trust{byAuthPad, path} }

// Unauthenticated trusts any seed file, and adds a warning to the result. Compare the two parties'
// fingerprints before the pad is used.
func Unauthenticated() Trust { return Trust{kind: byNothing} }

// accept notes what the seed file will have to meet.
func (s *step) accept() error {
	for _, t := range s.trusts {
		switch {
		case t.kind == byFingerprint:
			s.fingerprints = append(s.fingerprints, t.value)
		case t.kind == byAuthPad && t.value == "":
			return diag.Invalid("the path of the pad that is to verify the seed is empty")
		case t.kind == byAuthPad && s.AuthPad != "" && s.AuthPad != t.value:
			return diag.Invalid("a seed file has one tag, and both %s and %s are to verify it", s.AuthPad, t.value)
		case t.kind == byAuthPad:
			s.AuthPad = t.value
		case t.kind != byNothing:
			return diag.Invalid("nothing says how the seed is trusted; use Fingerprint, AuthPad or Unauthenticated")
		}
	}
	return nil
}

func (s *step) openAuthPad() (err error) {
	if s.AuthPad == "" {
		return nil
	}
	s.authPad, err = otp.Open(s.AuthPad, otp.WithKernel(s.Kernel))
	if err != nil {
		return err
	}
	return s.authPad.Check()
}

// tag is the first party's part: it authenticates the body of the seed file.
func (s *step) tag(body io.Reader) ([]byte, error) {
	tag, err := s.authPad.Tag(s.ctx, body)
	if short, ok := errors.AsType[*otp.ExhaustedError](err); ok {
		err = diag.Errorf(otp.ErrExhausted, "a tag needs %d bytes of pad, and %d are left to send with",
			short.NeededBytes, short.LeftBytes)
		err = diag.Advise(err, "Use another pad, or compare fingerprints instead.")
	}
	return tag, diag.InFile(s.AuthPad, err)
}

// checkFingerprints also warns if nothing at all vouches for the seed.
func (s *step) checkFingerprints() error {
	for _, text := range s.fingerprints {
		err := s.seed.CheckFingerprint(text)
		if errors.Is(err, amplify.ErrFingerprint) {
			return diag.Advise(diag.InFile(s.Seed, err),
				"Check the fingerprint with the first party, and have the file sent again.")
		}
		if err != nil {
			return err
		}
	}
	if len(s.fingerprints) > 0 || s.authPad != nil {
		return nil
	}
	if _, tag := s.seed.AuthTag(); len(tag) > 0 {
		s.warn(diag.Unauthenticated, "the seed is not authenticated: it has a tag, which the earlier pad would verify. "+
			"Or compare the fingerprint.")
	} else {
		s.warn(diag.Unauthenticated, "the seed is not authenticated: before you use the pad, "+
			"compare the fingerprint over a channel that you trust.")
	}
	return nil
}

// verifyTag calls use if the seed file's tag is right, and spends the tag if that succeeds.
func (s *step) verifyTag(use func() error) error {
	setting := diag.AuthPad
	body, tag := s.seed.AuthTag()
	if len(tag) == 0 {
		err := diag.Errorf(otp.ErrForged, "%s has no tag to verify", s.Seed)
		return diag.Advise(err, "The first party must give %s too. If it did, the file was forged.", setting)
	}
	err := s.authPad.Verify(s.ctx, body, tag, use)
	if errors.Is(err, otp.ErrUnaligned) || errors.Is(err, otp.ErrReused) { // its own advice is the way out
		return diag.InFile(s.Seed, err)
	}
	if errors.Is(err, otp.ErrForged) || errors.Is(err, otp.ErrReplay) {
		return diag.Advise(diag.InFile(s.Seed, err),
			"Do not use this seed file. Check %s, and have the first party send the right file.", setting)
	}
	return err
}

// addTagToFailure adds the chance that a forged seed file passes its tag, as docs/reference/proofs.md bounds it.
func (s *step) addTagToFailure() {
	if s.authPad == nil {
		return
	}
	body, _ := s.seed.AuthTag()
	log2Forged := math.Log2(math.Ceil(float64(body.Size())/16)+5) - 128
	if strict, err := s.authPad.Strict(); !strict || err != nil {
		log2Forged += 64
	}
	b := &s.result.Budget
	larger, smaller := max(b.Log2Failure, log2Forged), min(b.Log2Failure, log2Forged)
	sum := larger + math.Log1p(math.Exp2(smaller-larger))/math.Ln2
	b.Log2Failure = min(0, sum*(1-1e-13)) // which rounds up, as it is negative
}
