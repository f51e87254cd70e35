package link

import (
	"crypto/subtle"
	"io"
	"slices"
	"time"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/otp"
)

// A connection opens with a challenge and a response under the store's secret. That holds only against a bounded
// adversary, and guards only against waste: a stranger gets no further, and costs nothing.

// A hello follows the magic string and the version.
type hello struct {
	Role  otp.Role
	Nonce [16]byte
}

const (
	proofBytes = 16
	// greetingTimeout is the most that a stranger can keep an end waiting.
	greetingTimeout = 10 * time.Second
)

// greet returns once the peer has shown that it holds the other store.
func (l *Link) greet() error {
	l.wire.timeout = min(l.timeout(), greetingTimeout)
	own := hello{Role: l.role}
	if err := l.settings.draw(own.Nonce[:]); err != nil {
		return err
	}
	ownHello := frame.Link.Write(own)
	peerHello, err := l.swap(ownHello)
	if err != nil {
		return err
	}
	var peer hello
	if err := frame.Link.Read(peerHello, &peer); err != nil {
		return diag.Errorf(ErrStranger, "the peer is not the other end of a link: %v", err)
	}

	peerProof, err := l.swap(l.prove("hello", ownHello, peerHello))
	if err != nil {
		return err
	}
	if peer.Nonce == own.Nonce || subtle.ConstantTimeCompare(peerProof, l.prove("hello", peerHello, ownHello)) == 0 {
		err := diag.Errorf(ErrStranger, "the peer does not hold this store's secret")
		return diag.Advise(err, "Nothing was spent. Check the address, and that both stores come from one pad.")
	}
	if peer.Role != l.peer() {
		err := diag.Errorf(ErrStranger, "the peer has this end's own role, which is %v", l.role)
		return diag.Advise(err,
			"Nothing was spent. Each end needs its own store. If two stores have one role, use neither.")
	}

	l.hellos = slices.Concat(ownHello, peerHello)
	if l.role == otp.Second {
		l.hellos = slices.Concat(peerHello, ownHello)
	}
	l.add(l.hellos)
	l.exhausted = map[otp.Role][]byte{}
	for _, role := range []otp.Role{otp.First, otp.Second} {
		l.exhausted[role] = l.prove("exhausted", l.hellos, []byte{byte(role)})
	}
	l.wire.timeout = l.timeout()
	return nil
}

// swap sends some bytes while it receives as many, since neither end knows yet whose turn it is.
func (l *Link) swap(own []byte) ([]byte, error) {
	peer := make([]byte, len(own))
	return peer, l.timed(func() error {
		sent := make(chan error, 1)
		go func() {
			_, err := l.conn.Write(own)
			sent <- err
		}()
		if _, err := io.ReadFull(l.in, peer); err != nil {
			return err
		}
		return <-sent
	})
}

// prove returns a digest that only a holder of the store's secret can compute. Only the last part may vary in length.
func (l *Link) prove(purpose string, parts ...[]byte) []byte {
	input := slices.Concat(append([][]byte{l.secrets.Common[:], []byte(purpose + "\n")}, parts...)...)
	defer clear(input)
	sum := blake2b.Sum256(input)
	return sum[:proofBytes]
}
