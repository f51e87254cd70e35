package padstate

import "fmt"

// An OverlongError reports a pad that is longer than it was made to be. Release 7f1f782 wrote such
// pads: it left the padding of each row of blocks in the output, and that padding can be raw key.
type OverlongError struct {
	Pad           string
	PadBytes      int64
	Record        string // the state file or the seed file
	RecordedBytes int64
}

func (e *OverlongError) Error() string {
	return fmt.Sprintf("%s must not be used: it has %d bytes, and %s says %d. "+
		"A fault in an earlier release made such pads, and they may hold raw key bytes. "+
		"Both parties must destroy it and make a new one, from a new key if it was ever used",
		e.Pad, e.PadBytes, e.Record, e.RecordedBytes)
}
