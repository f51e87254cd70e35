package party

import (
	"github.com/privamp/privamp/amplify/keyfile"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/seedfile"
	"github.com/privamp/privamp/internal/system/memory"
)

// largeSeedBytes is about the most that mail carries.
const largeSeedBytes = 16 << 20

// announceLargeSeed comes before the seed is drawn, while the user can still stop the run and spend nothing.
func (s *step) announceLargeSeed() {
	b := s.plan.Budget()
	if b.SeedBits/8 < largeSeedBytes {
		return
	}
	fileBytes := int64(seedfile.Room(b.SeedBits, b.SyndromeBits, false))
	if s.Armor {
		fileBytes = fileBytes / 48 * 65 // 48 bytes make a line of 65
	}
	err := diag.Errorf(nil, "the seed file will have about %s, and the other party needs all of it",
		memory.Format(fileBytes))
	err = diag.Advise(err, "A shorter key has a shorter seed.")
	isWholeFile := s.key.Format == keyfile.Raw && int64(s.key.bits) == s.key.Bits && s.KeyOptions.SkipBytes == 0
	if isWholeFile && b.LeakBits+b.SpentBits+b.SyndromeBits == 0 {
		err = diag.Advise(err, "Uniform raw bytes of which nothing has leaked need no seed: both parties can adopt "+
			"the key as a pad with %s. That is refused once a run on the key has finished.", diag.Adopt)
	}
	warning := diag.WarnOf(diag.LargeSeed, err)
	s.caution(warning)
	if s.Announce != nil {
		s.Announce(warning)
	}
}
