package padstate

// FindShare looks for the reply share with which a pad of this length and no label has an id. It tries each
// thousandth of the pad, and each share that puts the end of the first lane within 32 KiB of near.
func (s *State) FindShare(id [16]byte, near int64) (replyBytes int64, found bool) {
	const steps, reach = 1000, 32 << 10
	for step := range int64(steps + 1) {
		share := s.PadBytes/steps*step + s.PadBytes%steps*step/steps // ⌊PadBytes·step/steps⌋, with no overflow
		if padID("", s.PadBytes, share) == id {
			return share, true
		}
	}
	for end := max(0, near-reach); end <= min(s.PadBytes, near+reach); end++ {
		if padID("", s.PadBytes, s.PadBytes-end) == id {
			return s.PadBytes - end, true
		}
	}
	return 0, false
}
