package otp_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/privamp/privamp/otp"
)

func TestWhichPadsAreStrict(t *testing.T) {
	pad := random(1, 200)
	strict, relaxed := []otp.Option{otp.WithStrict(true)}, []otp.Option{otp.WithStrict(false)}
	for i, c := range []struct {
		label       string
		receiveOnly bool
		opts        []otp.Option
		want        bool
	}{
		{"", false, nil, true},
		{"", true, nil, false},
		{"seed", false, nil, false},
		{"", false, relaxed, false},
		{"seed", false, strict, true},
		{"seed", true, strict, true},
	} {
		config := otp.Config{Role: otp.Second, Label: c.label, ReceiveOnly: c.receiveOnly}
		path := filepath.Join(t.TempDir(), "pad")
		must(0, os.WriteFile(path, pad, 0o600))
		adopted := party{must(otp.Init(ctx, path, config, c.opts...)), path}

		header := must(newParty(t, pad, otp.Config{Role: otp.First, Label: c.label}).send(nil))
		unaligned := forge(header, pad[:16], pad[39:], []byte("noon"), 39)
		for _, bob := range []party{newParty(t, pad, config, c.opts...), adopted} {
			_, err := bob.open(unaligned)
			if must(bob.Strict()) != c.want || (err != nil) != c.want {
				t.Errorf("case %d: want strict to be %t, and an unaligned message gives %v", i, c.want, err)
			}
		}
	}
}

// Each message has the right tag, so nothing but its offset can refuse it.
func TestStrictPadAcceptsOnlyBlocksOfTheLane(t *testing.T) {
	const key = 400 - 123
	pad := random(1, 400)
	for offset := key + 16; offset < key+64; offset++ {
		alice, bob := newParties(t, pad, 123)
		message := forge(must(bob.send(nil)), pad[key:], pad[offset:], []byte("noon"), offset)
		if (offset-key)%16 == 0 {
			alice.opens(t, message, []byte("noon"))
		} else {
			alice.refuses(t, message, otp.ErrForged)
		}
	}
}

func TestLastBlockOfAnOpenedMessageIsNoMask(t *testing.T) {
	pad := random(1, 200)
	for _, label := range []string{"", "seed"} {
		alice := newParty(t, pad, otp.Config{Role: otp.First, Label: label})
		bob := newParty(t, pad, otp.Config{Role: otp.Second, Label: label}, otp.WithStrict(true))
		message := must(alice.send([]byte("x")))
		bob.opens(t, message, []byte("x"))
		bob.refuses(t, forge(message, pad[:16], pad[32:], nil, 32), otp.ErrReplay)
	}
}

// A party that skips nothing starts its second message inside the last block of its first.
func TestRelaxOpensUnalignedMessages(t *testing.T) {
	pad, text := random(1, 200), []byte("at noon")
	header := must(newParty(t, pad, otp.Config{Role: otp.First}).send(nil))
	bob := newParty(t, pad, otp.Config{Role: otp.Second})
	bob.opens(t, forge(header, pad[:16], pad[16:], text, 16), text)

	second := forge(header, pad[:16], pad[39:], text, 39)
	bob.refuses(t, second, otp.ErrUnaligned)
	if _, err := bob.open(second); !errors.Is(err, otp.ErrForged) || !strings.Contains(err.Error(), "Pad.Relax") {
		t.Errorf("got %v", err)
	}
	must(0, bob.Relax(ctx))
	bob.opens(t, second, text)

	_, seeded := newParties(t, pad, 0)
	if err := seeded.Relax(ctx); !errors.Is(err, otp.ErrInvalid) || !must(seeded.Strict()) {
		t.Errorf("relaxing the pad of a new seed gives %v", err)
	}
}

// Once a lane is used up and all has arrived, both copies are zero there, and the state has one range.
func TestSkippedBytesAreZeroedCountedAndMerged(t *testing.T) {
	const oneRangeStateBytes = 76 + 16 + 32
	rng := rand.New(rand.NewPCG(1, 2))
	for round := range 12 {
		replyBytes := 200 + rng.IntN(100)
		pad := random(1, 500)
		config := otp.Config{Role: otp.First, ReplyBytes: int64(replyBytes), Label: strings.Repeat("x", round%2)}
		alice := newParty(t, pad, config, otp.WithStrict(round%4 < 2))
		config.Role = otp.Second
		bob := newParty(t, pad, config, otp.WithStrict(round%4 < 2))

		var texts, messages [][]byte
		for left := replyBytes - 16; left > 0; {
			length := rng.IntN(40)
			if left-spentBy(length) < 16 {
				length = left - 16
			}
			text := random(2, length)
			texts = append(texts, text)
			messages = append(messages, must(bob.send(text)))
			left = max(0, left-spentBy(length))
			status := must(bob.Status())
			if status.SendLeftBytes != int64(left) || status.SentBytes != int64(replyBytes-16-left) {
				t.Fatalf("want %d bytes left, and got %+v", left, status)
			}
		}
		for _, i := range rng.Perm(len(messages)) {
			alice.opens(t, messages[i], texts[i])
		}

		clear(pad[len(pad)-replyBytes+16:])
		if !bytes.Equal(must(os.ReadFile(alice.path)), pad) || !bytes.Equal(must(os.ReadFile(bob.path)), pad) {
			t.Errorf("round %d: the zeroed bytes are not the lane's", round)
		}
		state := must(os.ReadFile(alice.path + ".state"))
		if len(state) != oneRangeStateBytes || must(alice.Status()).ReceiveLeftBytes != 0 {
			t.Errorf("round %d: the state has %d bytes, and says %+v", round, len(state), must(alice.Status()))
		}
	}
}
