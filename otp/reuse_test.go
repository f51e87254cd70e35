package otp_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/privamp/privamp/otp"
)

var noon = []byte("at noon")

// backUp returns a function that puts both files back as they are now.
func (p party) backUp() (restore func()) {
	pad, state := must(os.ReadFile(p.path)), must(os.ReadFile(p.path+".state"))
	return func() {
		must(0, os.WriteFile(p.path, pad, 0o600))
		must(0, os.WriteFile(p.path+".state", state, 0o600))
	}
}

// stopsAt expects a message to prove reuse, to spend nothing, and to stop this copy for good.
func (p party) stopsAt(t *testing.T, message []byte, words string) {
	t.Helper()
	before := must(os.ReadFile(p.path))
	text, err := p.open(message)
	if !errors.Is(err, otp.ErrReused) || !errors.Is(err, otp.ErrForged) || !strings.Contains(err.Error(), words) {
		t.Fatalf("got %v, want proof of reuse and %q", err, words)
	}
	if len(text) > 0 || !bytes.Equal(must(os.ReadFile(p.path)), before) {
		t.Error("there is plaintext, or the pad changed")
	}
	if _, err := (party{Pad: must(otp.Open(p.path))}).send(nil); !errors.Is(err, otp.ErrExhausted) {
		t.Errorf("sending gives %v", err)
	}
}

// suspects expects a refusal that names reuse as a possibility, and changes nothing.
func (p party) suspects(t *testing.T, message []byte) {
	t.Helper()
	p.provesNothing(t, message, "may have been reused")
}

// takesForRead expects the refusal for a second reading, which must still name the other explanation.
func (p party) takesForRead(t *testing.T, message []byte) {
	t.Helper()
	p.provesNothing(t, message, "If you never read it, ask whether the sender's pad was copied or restored")
}

func (p party) provesNothing(t *testing.T, message []byte, words string) {
	t.Helper()
	before := p.files()
	_, err := p.open(message)
	if errors.Is(err, otp.ErrReused) || !strings.Contains(fmt.Sprint(err), words) {
		t.Fatalf("got %v, want only the possibility of reuse", err)
	}
	if p.files() != before {
		t.Fatal("the pad or its state changed")
	}
}

func TestBothPartiesInOneRole(t *testing.T) {
	pad := random(1, 400)
	for _, role := range []otp.Role{otp.First, otp.Second} {
		for _, labels := range [][2]string{{"", ""}, {"seed", "seed"}, {"seed", ""}, {"", "seed"}} {
			alice := newParty(t, pad, otp.Config{Role: role, ReplyBytes: 203, Label: labels[0]})
			bob := newParty(t, pad, otp.Config{Role: role, ReplyBytes: 203, Label: labels[1]})
			must(bob.send(noon))
			bob.suspects(t, must(alice.send(noon))) // its mask is zeroed
			bob.stopsAt(t, must(alice.send(noon)), "one role")
		}
	}
}

func TestTagFromTheSameRole(t *testing.T) {
	alice, _ := newParties(t, random(1, 100), 0)
	twin, _ := newParties(t, random(1, 100), 0)
	tag := must(alice.Tag(ctx, pipe(noon)))
	err := twin.Verify(ctx, pipe(noon[1:]), tag, nil)
	if !errors.Is(err, otp.ErrForged) || must(twin.Status()).ReceiveOnly {
		t.Errorf("a tag for other data gives %v, or stops the pad", err)
	}
	err = twin.Verify(ctx, pipe(noon), tag, func() error { return errors.New("it was used") })
	if !errors.Is(err, otp.ErrReused) || !must(twin.Status()).ReceiveOnly {
		t.Errorf("got %v, or the pad still sends", err)
	}
}

func TestDifferentReplyShares(t *testing.T) {
	// The shares are found from the pad id as thousandths, or as bytes near the message.
	for _, c := range []struct{ padBytes, less, more int64 }{{1 << 20, 1 << 18, 1 << 19}, {5003, 1001, 2002}} {
		pad := random(1, int(c.padBytes))
		create := func(role otp.Role, replyBytes int64) party {
			return newParty(t, pad, otp.Config{Role: role, ReplyBytes: replyBytes})
		}
		alice, bob := create(otp.First, c.less), create(otp.Second, c.more)
		must(bob.send(make([]byte, c.more-c.less))) // the next mask lies past Alice's lane
		fromAlice, fromBob := must(alice.send(noon)), must(bob.send(noon))
		alice.stopsAt(t, fromBob, "reply shares")
		bob.stopsAt(t, fromAlice, "reply shares")

		// These lanes have a gap between them, so nothing is reused.
		alice, bob = create(otp.First, c.more), create(otp.Second, c.less)
		alice.suspects(t, must(bob.send(noon)))
		bob.suspects(t, must(alice.send(noon)))
	}
}

// With a label, the pad id does not give the share away, so only the message's place can show an overlap.
func TestDifferentReplySharesWithALabel(t *testing.T) {
	pad := random(1, 400)
	alice := newParty(t, pad, otp.Config{Role: otp.First, ReplyBytes: 100, Label: "seed"})
	bob := newParty(t, pad, otp.Config{Role: otp.Second, ReplyBytes: 200, Label: "seed"})
	twin := newParty(t, pad, otp.Config{Role: otp.First, ReplyBytes: 100, Label: "seed"})
	fromBob := must(bob.send(noon))
	twin.stopsAt(t, fromBob, "reply shares")

	bob.suspects(t, must(alice.send(noon)))
	bob.stopsAt(t, must(alice.send(make([]byte, 200))), "reply shares")
	alice.suspects(t, fromBob) // she has sent with Bob's key, and zeroed it
}

func TestSenderRestoredFromABackup(t *testing.T) {
	alice, bob := newParties(t, random(1, 600), 200)
	restore := alice.backUp()
	must(alice.send(noon)) // lost on the way
	second := must(alice.send(noon))
	bob.opens(t, second, noon)
	restore()

	long := must(alice.send(make([]byte, 40)))
	bob.refuses(t, long, otp.ErrReused)
	bob.refuses(t, long, otp.ErrReplay)
	long[headerBytes] ^= 1
	bob.suspects(t, long)

	restore()
	must(alice.send(noon))
	bob.takesForRead(t, must(alice.send([]byte("at dawn")))) // its mask is zeroed

	// A message that the restored copy does not remember stops it. It still receives.
	restore()
	alice.stopsAt(t, second, "backup")
	alice.opens(t, must(bob.send(noon)), noon)
}

func TestGenuineMessagesStopNothing(t *testing.T) {
	pad := random(1, 600)
	alice, bob := newParties(t, pad, 301)
	reader := newParty(t, pad, otp.Config{Role: otp.First, ReplyBytes: 301, Label: "seed", ReceiveOnly: true})
	for _, length := range []int{0, 7, 16, 40} {
		text := random(2, length)
		fromAlice, fromBob := must(alice.send(text)), must(bob.send(text))
		alice.suspects(t, fromAlice)
		bob.suspects(t, fromBob)
		reader.suspects(t, fromAlice)
		alice.opens(t, fromBob, text)
		bob.opens(t, fromAlice, text)
		alice.takesForRead(t, fromBob)
		bob.takesForRead(t, fromAlice)
	}
}

// Eve knows the pad under each message, and knows that spent bytes are zero. She names each of those places
// as key and as mask, with the pad id that puts a second party's key there, and with others.
func TestForgerCannotStopAPad(t *testing.T) {
	const padBytes, replyBytes = 320, 160
	pad := random(1, padBytes)
	for _, role := range []otp.Role{otp.First, otp.Second} {
		victim := newParty(t, pad, otp.Config{Role: role, ReplyBytes: replyBytes})
		peer := newParty(t, pad, otp.Config{Role: otp.First + otp.Second - role, ReplyBytes: replyBytes})
		own := must(victim.send(make([]byte, 48)))
		withheld := must(peer.send(make([]byte, 96)))
		known := make([]byte, padBytes+16)
		copy(known[must(otp.ReadHeader(pipe(withheld))).Offset+16:], withheld[headerBytes:][:96])

		before := victim.files()
		for key := 0; key < padBytes-32; key += 16 {
			shifted := newParty(t, pad, otp.Config{Role: otp.Second, ReplyBytes: int64(padBytes - key)})
			unknownID := slices.Concat(withheld[:19], []byte{byte(otp.Second)}, make([]byte, 16))
			for _, header := range [][]byte{own, withheld, unknownID, must(shifted.send(nil))} {
				for offset := 0; offset < padBytes-16; offset += 16 {
					_, err := victim.open(forge(header, known[key:], known[offset:], nil, offset))
					refused := errors.Is(err, otp.ErrForged) && !errors.Is(err, otp.ErrReused)
					if !refused || victim.files() != before {
						t.Fatalf("%v party, key at %d, mask at %d: got %v, or a change", role, key, offset, err)
					}
				}
			}
		}
	}
}
