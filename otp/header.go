package otp

import (
	"encoding/hex"
	"io"
	"math"

	"github.com/privamp/privamp/internal/armor"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/padstate"
)

// A message is a header, the ciphertext and a tag. docs/reference/formats.md has it byte by byte.
const (
	headerBytes = frame.StartBytes + 1 + 1 + 16 + 8 + 8
	tagBytes    = 16
)

// The kind keeps a tag over public data from passing for a message, and the other way round.
const (
	kindMessage = 1 + iota
	kindTag
)

// A Header is what a message shows to everybody.
type Header struct {
	PadID  string `json:"pad_id"`
	Sender Role   `json:"sender"`
	Offset int64  `json:"offset"`        // where its bytes start in the pad
	Length int64  `json:"message_bytes"` // of the plaintext
}

type header struct {
	kind, sender   uint8
	id             [16]byte
	offset, length int64
}

func (h header) public() Header {
	return Header{PadID: hex.EncodeToString(h.id[:]), Sender: Role(h.sender), Offset: h.offset, Length: h.length}
}

func (h header) spends() padstate.Range {
	return padstate.Range{Start: h.offset, End: h.offset + Overhead + h.length}
}

func (h header) mask() padstate.Range {
	return padstate.Range{Start: h.offset, End: h.offset + Overhead}
}

// isFromPeer reports whether the header names this pad and the other party.
func (h header) isFromPeer(s *padstate.State) bool { return h.id == s.ID && h.sender == s.Peer() }

// fields is a header as it lies in a file.
type fields struct {
	Kind, Sender   uint8
	ID             [16]byte
	Offset, Length uint64
}

func (h header) marshal() []byte {
	return frame.Message.Write(fields{
		Kind: h.kind, Sender: h.sender, ID: h.id, Offset: uint64(h.offset), Length: uint64(h.length),
	})
}

// ReadHeader reads the start of the first message in r, which may be armored. Nothing in it is verified.
func ReadHeader(r io.Reader) (Header, error) {
	file, err := armor.Open(r, armor.Message)
	if err != nil {
		return Header{}, classifyArmor(err)
	}
	h, err := readHeader(file, kindMessage)
	if err != nil {
		return Header{}, classifyArmor(err)
	}
	return h.public(), nil
}

// classifyArmor makes an error about armor match one of this package's.
func classifyArmor(err error) error { return armor.Classify(err, ErrForged, ErrInvalid) }

func readHeader(r io.Reader, kind uint8) (header, error) {
	data := make([]byte, headerBytes)
	n, err := io.ReadFull(r, data)
	if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
		return header{}, err
	}
	var f fields
	if err := frame.Message.Read(data[:n], &f); err != nil {
		return header{}, frame.Classify(err, ErrForged, ErrInvalid)
	}
	if f.Kind == kindTag && kind == kindMessage {
		return header{}, diag.Errorf(ErrForged, "this is a tag for public data, and not a message")
	}
	hasSender := Role(f.Sender) == First || Role(f.Sender) == Second
	if f.Kind != kind || !hasSender || max(f.Offset, f.Length) > math.MaxInt64/4 {
		return header{}, diag.Errorf(ErrForged, "the message is damaged: its header makes no sense")
	}
	return header{kind: f.Kind, sender: f.Sender, id: f.ID, offset: int64(f.Offset), length: int64(f.Length)}, nil
}
