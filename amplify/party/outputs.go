package party

import (
	"cmp"
	"io"
	"os"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/seedfile"
	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/internal/system/memory"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/otp"
)

// outputs are where a step's pad and seed file go. They are called in this order.
type outputs interface {
	// start finds any fault in their names, before any work is done.
	start(s *step) error
	// open returns the places to write, once there is a plan. The second party has no seed file.
	open(s *step) (pad io.Writer, seedFile amplify.SeedFile, err error)
	// finish does the slow part of making them durable, during which an interruption must not spend the key.
	finish(s *step) error
	// publish lets them all be used, or none.
	publish(s *step) error
}

// publish enters the extraction in the ledger, and only then lets its outputs appear.
func (s *step) publish() error {
	if err := s.key.CheckUnchanged(); err != nil {
		return diag.InFile(s.key.name, err)
	}
	s.checkEarlierUses()
	if err := cmp.Or(s.outputs.finish(s), s.ctx.Err()); err != nil {
		return err
	}
	return safefile.Uninterrupted(func() error {
		err := s.addPad()
		if err == nil {
			err = s.outputs.publish(s)
		}
		if err != nil {
			s.ledger.Restore()
		}
		return err
	})
}

// files are the outputs of [First] and [Second].
type files struct {
	pad      *otp.Draft
	seedFile *safefile.File // or nil
	head     []byte         // the pad's first bytes
}

func (f *files) start(s *step) (err error) {
	strict := s.role == otp.First || s.seed.Strict() // the first party's seed is yet to be drawn, and will be strict
	f.pad, err = otp.NewDraft(s.Pad, otp.WithKernel(s.Kernel), otp.WithStrict(strict))
	if err != nil {
		return safefile.ExplainExisting(err, diag.PadPath)
	}
	s.closeLater(f.pad)
	if s.role == otp.Second {
		return nil
	}
	f.seedFile, err = safefile.Create(s.Seed, safefile.Public)
	if err != nil {
		return safefile.ExplainExisting(err, diag.SeedPath)
	}
	s.closeLater(f.seedFile)
	f.seedFile.WillRead = !s.Armor
	return nil
}

func (f *files) open(s *step) (io.Writer, amplify.SeedFile, error) {
	f.head = make([]byte, 0, senders.StartBytes)
	s.later(func() { clear(f.head) })
	return f, f.seedFile, nil
}

// Write appends to the pad.
func (f *files) Write(b []byte) (int, error) {
	f.head = append(f.head, b[:min(len(b), senders.StartBytes-len(f.head))]...)
	return f.pad.Write(b)
}

func (f *files) finish(s *step) error {
	if s.result.ReceiveOnly { // by the ledger, which a later step may lack
		senders.NoteElsewhere(f.head, uint8(s.role))
	}
	s.result.ReceiveOnly = s.result.ReceiveOnly || s.ReceiveOnly
	// The ledger cannot know of a copy that this process has saved in another way, or from another file of the key.
	if senders.Known(f.head, uint8(s.role)) {
		s.noteEarlierCopy()
	}
	err := f.pad.Finish(labelled(otp.Config{Role: s.role, ReceiveOnly: s.result.ReceiveOnly}, s.seed))
	if err == nil && f.seedFile != nil {
		err = f.seedFile.Sync()
	}
	return err
}

func (f *files) publish(s *step) error {
	if f.seedFile != nil {
		if err := safefile.Publish(f.seedFile); err != nil {
			return err
		}
	}
	err := f.pad.Publish()
	if err != nil && f.seedFile != nil {
		os.Remove(s.Seed)
	}
	if err == nil && isReceiveOnly(s.Pad) { // another goroutine may have saved it since finish looked
		s.noteEarlierCopy()
	}
	return err
}

func (s *step) noteEarlierCopy() {
	if !s.result.ReceiveOnly {
		s.result.ReceiveOnly = true
		s.warn(diag.ReceiveOnly, "this process has saved this pad in this role before, so this copy can only receive.")
	}
}

func isReceiveOnly(path string) bool {
	pad, err := otp.Open(path)
	if err != nil {
		return false
	}
	status, err := pad.Status()
	return err == nil && status.ReceiveOnly
}

// buffers are the outputs of [Extract] and [Derive].
type buffers struct{ pad, seedFile memory.Slice }

func (*buffers) start(*step) error   { return nil }
func (*buffers) publish(*step) error { return nil }

// finish refuses a second copy unless it is promised only to receive. [Save] then holds the caller to that.
func (m *buffers) finish(s *step) error {
	if !s.result.ReceiveOnly {
		return nil
	}
	if s.ReceiveOnly {
		senders.NoteElsewhere(m.pad, uint8(s.role))
		return nil
	}
	err := diag.Invalid("this pad has been made before in this role, and two copies would send with the same bytes")
	return diag.Advise(err, "For a copy that only opens messages, set %s, here and when you save it.",
		diag.ReceiveOnlyStep)
}

func (m *buffers) open(s *step) (_ io.Writer, _ amplify.SeedFile, err error) {
	b := s.plan.Budget()
	m.pad, err = room(s.PadBuffer, b.OutputBits/8, diag.PadBuffer)
	if err == nil && s.role == otp.First {
		m.seedFile, err = room(s.SeedBuffer, seedfile.Room(b.SeedBits, b.SyndromeBits, s.Armor), diag.SeedBuffer)
	}
	return &m.pad, &m.seedFile, err
}

// room returns an empty file that has so many bytes without moving, in the caller's buffer unless that is nil.
func room(buffer []byte, size int, name diag.Setting) (memory.Slice, error) {
	if buffer == nil {
		return memory.Bytes(size)[:0], nil
	}
	if len(buffer) < size {
		return nil, diag.Invalid("the buffer %s has %d bytes, and needs at least %d", name, len(buffer), size)
	}
	return buffer[:0:size], nil
}

// take returns the outputs of a step that ended with this error, and clears those of one that failed.
func (m *buffers) take(err error) (pad, seedFile []byte) {
	if err != nil {
		clear(m.pad)
		clear(m.seedFile)
		return nil, nil
	}
	return m.pad, m.seedFile
}
