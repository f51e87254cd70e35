package cli

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/padstate"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

// overlongAdvice is the way out of a [padstate.OverlongError]. The same seed cannot serve again, since
// the right pad starts with the same bytes as the wrong one.
const overlongAdvice = "Cutting it to length does not mend it. " +
	"Both parties delete the pad, its state and its seed file, and keep the key's ledger. " +
	"If no pad from this key was ever used, both then make the pad again with --discard-earlier. " +
	"Otherwise use a new key, and take what was sent as exposed."

func isOverlong(err error) bool {
	_, ok := errors.AsType[*padstate.OverlongError](err)
	return ok
}

// openPad opens a pad, and refuses one that is overlong.
func (s *session) openPad(path string) (*otp.Pad, error) {
	if err := refuseOverlong(path); err != nil {
		return nil, err
	}
	return otp.Open(path, s.padOptions()...)
}

// openPadToRead also opens an overlong pad that was adopted, with a warning. The messages that were sent
// with it are exposed already, and would otherwise be lost too.
func (s *session) openPadToRead(path string) (*otp.Pad, error) {
	overlong := refuseOverlong(path)
	pad, err := otp.Open(path, s.padOptions()...)
	if overlong == nil {
		return pad, err
	}
	if err != nil {
		return nil, overlong
	}
	s.warn("%v. This message may have been read or forged.", overlong)
	return pad, nil
}

// refuseOverlong returns an error if a pad's state, or the seed file beside it, shows it to be overlong.
// It leaves every other fault to the caller.
func refuseOverlong(path string) error {
	pad, err := otp.Open(path)
	if isOverlong(err) {
		return err
	}
	if err == nil && namesItsSeed(pad) {
		return nil
	}
	return checkSeedBeside(path)
}

// namesItsSeed reports whether a pad's state was made from a seed file, and so has the right length.
// A state that was made without one has whatever length the pad had.
func namesItsSeed(pad *otp.Pad) bool {
	status, err := pad.Status()
	if err != nil {
		return false
	}
	unlabelled := padstate.New("", uint8(status.Role), status.PadBytes, status.ReplyBytes)
	return status.ID != hex.EncodeToString(unlabelled.ID[:])
}

// faultCouldGive reports whether the faulty release could write padBytes in place of recordedBytes. It
// needed more than one row of blocks, and less than doubled a row. Nothing ties a pad to a seed file, so
// other lengths only show that the two do not belong together.
func faultCouldGive(padBytes, recordedBytes int64) bool {
	const oneRowBytes = 32760 // 2^18 bits, of which the field family takes 64 for itself
	return oneRowBytes < recordedBytes && recordedBytes < padBytes && padBytes < 2*recordedBytes
}

// checkSeedBeside compares a pad with the seed file that has its name, if there is one.
func checkSeedBeside(path string) error {
	name, err := safefile.Resolve(path, padstate.Suffix)
	if err != nil {
		return nil
	}
	info, err := os.Stat(name)
	if err != nil {
		return nil
	}
	seedPath := strings.TrimSuffix(name, filepath.Ext(name)) + ".seed"
	recordedBytes := padBytesOf(seedPath)
	if !faultCouldGive(info.Size(), recordedBytes) {
		return nil
	}
	err = &padstate.OverlongError{Pad: path, PadBytes: info.Size(), Record: seedPath, RecordedBytes: recordedBytes}
	return hint(err, "%s If that seed file belongs to another pad, move it away instead.", overlongAdvice)
}

// padBytesOf returns the length of pad that a seed file states, or 0 if it is none. It reads only the
// header, since the file is as long as the key and this runs for each message.
func padBytesOf(seedPath string) int64 {
	info, err := os.Stat(seedPath)
	if err != nil || !info.Mode().IsRegular() { // opening a pipe could wait for ever
		return 0
	}
	var s session
	defer s.close()
	file, err := s.openPublic(seedPath, armor.Seed)
	if err != nil {
		return 0
	}
	// The start of a seed file, as in docs/formats.md.
	var header struct {
		Magic      [16]byte
		Version    uint16
		_          [10]byte
		OutputBits int64
	}
	err = binary.Read(file, binary.BigEndian, &header)
	if err != nil || string(header.Magic[:]) != "\x89amplify seed\r\n\x1a" || header.Version != 1 {
		return 0
	}
	return header.OutputBits / 8
}
