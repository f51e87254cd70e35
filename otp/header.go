package otp

import (
	"bytes"
	"encoding/hex"
	"io"
	"math"

	"golang.org/x/crypto/cryptobyte"

	"github.com/privamp/privamp/internal/errkind"
	"github.com/privamp/privamp/internal/padstate"
)

// A message is a header, the ciphertext and a tag. docs/formats.md has it byte by byte.
const (
	magic       = "\x89amplify otp \r\n\x1a"
	version     = 1
	headerBytes = len(magic) + 2 + 1 + 1 + 16 + 8 + 8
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
	return Header{hex.EncodeToString(h.id[:]), Role(h.sender), h.offset, h.length}
}

func (h header) spends() padstate.Range {
	return padstate.Range{Start: h.offset, End: h.offset + Overhead + h.length}
}

func (h header) marshal() []byte {
	b := cryptobyte.NewBuilder([]byte(magic))
	b.AddUint16(version)
	b.AddUint8(h.kind)
	b.AddUint8(h.sender)
	b.AddBytes(h.id[:])
	b.AddUint64(uint64(h.offset))
	b.AddUint64(uint64(h.length))
	return b.BytesOrPanic()
}

// ReadHeader reads the start of a message. Nothing in it is verified.
func ReadHeader(r io.Reader) (Header, error) {
	h, err := readHeader(r, kindMessage)
	if err != nil {
		return Header{}, err
	}
	return h.public(), nil
}

func readHeader(r io.Reader, kind uint8) (h header, err error) {
	data := make([]byte, headerBytes)
	n, err := io.ReadFull(r, data)
	if err != nil && err != io.EOF && err != io.ErrUnexpectedEOF {
		return h, err
	}
	if n == 0 || !bytes.HasPrefix([]byte(magic), data[:min(n, len(magic))]) {
		return h, errkind.Errorf(ErrInvalid, "not a message")
	}
	var (
		s              = cryptobyte.String(data[:n])
		found          uint16
		offset, length uint64
	)
	ok := s.Skip(len(magic)) && s.ReadUint16(&found)
	if ok && found != version {
		return h, errkind.Errorf(ErrInvalid, "the message has version %d, and this program reads version %d; it is damaged, or needs a newer program", found, version)
	}
	if !(ok && s.ReadUint8(&h.kind) && s.ReadUint8(&h.sender) && s.CopyBytes(h.id[:]) && s.ReadUint64(&offset) && s.ReadUint64(&length)) {
		return h, errkind.Errorf(ErrForged, "the message is cut short: it ends inside its header")
	}
	if h.kind != kind || Role(h.sender) != First && Role(h.sender) != Second || max(offset, length) > math.MaxInt64/4 {
		return h, errkind.Errorf(ErrForged, "the message is damaged: its header makes no sense")
	}
	h.offset, h.length = int64(offset), int64(length)
	return h, nil
}
