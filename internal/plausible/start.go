package plausible

// StartBytes is how much of a stream is examined before it is trusted.
const StartBytes = 64 << 10

// A Start has the first bytes of a stream checked, however they are cut into pieces. Output cannot wait for
// [StartBytes], so the check is made again whenever they have doubled.
type Start struct {
	// Next is the length at which the next check is due.
	Next int
	held []byte
}

// Add takes the next piece, unless a check that is due refuses the start with it.
func (s *Start) Add(piece []byte, check func(start []byte) error) error {
	if s.held == nil {
		s.held = make([]byte, 0, StartBytes) // so that it never moves, and leaves no copies
	}
	start := append(s.held, piece[:min(len(piece), StartBytes-len(s.held))]...)
	if len(start) >= s.Next {
		if err := check(start); err != nil {
			return err
		}
		s.Next = max(len(start)+1, min(2*len(start), StartBytes))
	}
	s.held = start
	return nil
}

// AddWhole is [Start.Add] for a check that also covers up to mostBytes of the piece which completes the start.
func (s *Start) AddWhole(piece []byte, mostBytes int, check func([]byte) error) error {
	return s.Add(piece, func(start []byte) error {
		if err := check(start); err != nil || len(start) < StartBytes {
			return err
		}
		return check(piece[:min(len(piece), mostBytes)])
	})
}

// IsChecked reports whether the last check has passed.
func (s *Start) IsChecked() bool { return s.Next > StartBytes }

// Clear zeroes the bytes. Add must not be called afterwards.
func (s *Start) Clear() { clear(s.held[:cap(s.held)]) }
