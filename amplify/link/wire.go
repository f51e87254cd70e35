package link

import (
	"bufio"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
	"sync/atomic"
	"time"

	"github.com/privamp/privamp/amplify/internal/bound"
	"github.com/privamp/privamp/field"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/otp"
)

// A kind is the first byte of a message. Its length follows as a varint, and then its contents.
type kind byte

const (
	kindStanding kind = 1 + iota
	kindTag
	kindReady
	kindEnd
	kindBye
	kindExhausted
	kindSkip
	kindPulses
	kindBases
	kindIntensities
	kindTest
	kindRequest
	kindSyndrome
	kindFound
	kindConfirmation
	kindCounts
	kindSeed
)

// A wire sends and receives messages, of which only one is ever on its way. It keeps their transcript.
type wire struct {
	conn    io.ReadWriteCloser
	in      *bufio.Reader
	role    otp.Role
	timeout time.Duration
	isLate  atomic.Bool
	// exhausted has, for each role, the proof with which it says that it has no mask left.
	exhausted map[otp.Role][]byte

	transcript
	lastSender otp.Role
	roundTrips int
	// feedbackBits counts the second party's messages and their times, unless it is negative.
	feedbackBits int
}

// timeBits pay for the time of a message, to the nanosecond, within [MaxTimeout].
const timeBits = 40

// A transcript is the polynomial hash of some messages. A copy goes on independently.
type transcript struct {
	hash  field.PolyHash
	bytes uint64
}

func (t *transcript) add(parts ...[]byte) {
	for _, part := range parts {
		t.hash.Write(part)
		t.bytes += uint64(len(part))
	}
}

// tag returns the Wegman–Carter tag of the transcript and a last part, and the chance that a forger can find it.
func (t transcript) tag(last, mask []byte) (tag field.GF128, log2Forgery float64) {
	defer t.hash.Clear()
	t.add(last)
	t.hash.WriteLength(t.bytes)
	return t.hash.Sum().Add(field.GF128FromBytes([16]byte(mask))), log2Collision(8 * float64(t.bytes))
}

// log2Collision bounds the chance that two strings of up to so many bits have a given difference of their hashes.
func log2Collision(bits float64) float64 { return bound.Log2(math.Ceil(bits/128)+1, bound.Above) - 128 }

func (w *wire) peer() otp.Role { return otp.First + otp.Second - w.role }

// note adds a message to the transcript and to the counts.
func (w *wire) note(sender otp.Role, head, body []byte) {
	w.add([]byte{byte(sender)}, head, body)
	if sender == otp.Second && w.lastSender == otp.First {
		w.roundTrips++
	}
	if sender == otp.Second && w.feedbackBits >= 0 {
		w.feedbackBits += 8*(len(head)+len(body)) + timeBits
	}
	w.lastSender = sender
}

func headOf(k kind, length int) []byte { return binary.AppendUvarint([]byte{byte(k)}, uint64(length)) }

// timed closes the connection if a step takes too long, and words its failure.
func (w *wire) timed(step func() error) error {
	timer := time.AfterFunc(w.timeout, func() {
		w.isLate.Store(true)
		w.conn.Close()
	})
	err := step()
	timer.Stop()
	switch {
	case w.isLate.Load():
		return broken("the peer has been silent for %v", w.timeout.Round(time.Millisecond))
	case err == nil || errors.Is(err, ErrBroken):
		return err
	case bitstring.Ended(err):
		return broken("the peer has closed the connection")
	}
	return broken("the connection failed: %v", err)
}

func broken(format string, a ...any) error { return diag.Errorf(ErrBroken, format, a...) }

var errGarbled = broken("the peer's message makes no sense here, so it was damaged or changed on its way")

func (w *wire) send(k kind, body []byte) error {
	head := headOf(k, len(body))
	w.note(w.role, head, body)
	return w.timed(func() error {
		const joined = 4 << 10 // of the body, so that a short message is one packet
		start := min(len(body), joined)
		_, err := w.conn.Write(append(head, body[:start]...))
		if err == nil && start < len(body) {
			_, err = w.conn.Write(body[start:])
		}
		return err
	})
}

// sendFields sends a struct of fixed size.
func (w *wire) sendFields(k kind, fields any) error { return w.send(k, encode(fields)) }

func encode(fields any) []byte {
	data, err := binary.Append(nil, binary.BigEndian, fields)
	if err != nil {
		panic(err) // a field of no fixed size
	}
	return data
}

// An expected is a kind of message that may come, and the bounds on its length.
type expected struct {
	kind        kind
	least, most int
}

func exactly(k kind, length int) expected { return expected{k, length, length} }

// receive returns the next message, whose length is checked before it is read. The peer may instead give up the block,
// which is a [skip] error, or say that it has no mask left.
func (w *wire) receive(want ...expected) (k kind, body []byte, err error) {
	want = append(want, exactly(kindSkip, 1), exactly(kindExhausted, proofBytes))
	err = w.timed(func() (err error) {
		k, body, err = readMessage(w.in, want)
		return err
	})
	if err != nil {
		return 0, nil, err
	}
	w.note(w.peer(), headOf(k, len(body)), body)
	switch {
	case k == kindSkip:
		return k, nil, skip(body[0])
	case k == kindExhausted && subtle.ConstantTimeCompare(body, w.exhausted[w.peer()]) == 0:
		return k, nil, errGarbled
	case k == kindExhausted:
		return k, nil, diag.Within(keystore.ErrNoMasks, "at the other end")
	}
	return k, body, nil
}

func readMessage(in *bufio.Reader, want []expected) (kind, []byte, error) {
	first, err := in.ReadByte()
	if err != nil {
		return 0, nil, err
	}
	i := slices.IndexFunc(want, func(e expected) bool { return e.kind == kind(first) })
	if i < 0 {
		return 0, nil, errGarbled
	}
	length, err := readLength(in)
	if err != nil {
		return 0, nil, err
	}
	if length < int64(want[i].least) || length > int64(want[i].most) {
		return 0, nil, errGarbled
	}
	body := make([]byte, length)
	_, err = io.ReadFull(in, body)
	return want[i].kind, body, err
}

// readLength takes only the shortest form, so that each byte on the wire is in the transcript.
func readLength(in *bufio.Reader) (length int64, _ error) {
	for shift := 0; shift < 35; shift += 7 {
		b, err := in.ReadByte()
		if err != nil {
			return 0, err
		}
		length |= int64(b&0x7f) << shift
		if b == 0 && shift > 0 {
			break
		}
		if b < 0x80 {
			return length, nil
		}
	}
	return 0, errGarbled
}

// receiveBytes is [wire.receive] for one kind and length.
func (w *wire) receiveBytes(k kind, length int) ([]byte, error) {
	_, body, err := w.receive(exactly(k, length))
	return body, err
}

// receiveFields fills in a struct of fixed size.
func (w *wire) receiveFields(k kind, fields any) error {
	body, err := w.receiveBytes(k, binary.Size(fields))
	if err == nil {
		_, err = binary.Decode(body, binary.BigEndian, fields)
	}
	return err
}

// inTurn runs this end's step and the peer's, in the order of their roles.
func (w *wire) inTurn(speak, hear func() error) error {
	return inOrder(w.role == otp.First, speak, hear)
}

func inOrder(speaksFirst bool, speak, hear func() error) error {
	if !speaksFirst {
		speak, hear = hear, speak
	}
	if err := speak(); err != nil {
		return err
	}
	return hear()
}
