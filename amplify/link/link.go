package link

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"time"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/field"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/engine/adaptive"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

// Errors match one of these under [errors.Is], or one of packages amplify, keyfile and otp. Other settings at the peer
// are an [amplify.ErrInvalid]. A store whose authentication key has run out gives [otp.ErrExhausted], and one that has
// been restored [otp.ErrReused].
var (
	// ErrBroken reports a connection that failed, fell silent, or changed what was sent. A new one may work. A wrong
	// tag also matches [otp.ErrForged].
	ErrBroken = diag.ErrLinkBroken
	// ErrStranger reports a peer that does not hold the other store. Nothing has been spent.
	ErrStranger = diag.ErrStranger
	// ErrEnded reports that the peer has closed the link in good order. The block in hand is not spent.
	ErrEnded = diag.ErrLinkEnded
)

// A Link is one end, on one connection. Use it on one goroutine at a time, and always call [Link.Close].
type Link struct {
	wire
	settings Settings
	work     amplify.Settings
	secrets  keystore.LinkSecrets
	feed     *keystore.Feed // nil until the peer is known
	isClosed bool

	hellos  []byte
	enders  byte       // the sum of the roles that have sent an end, which the last standings vouch for
	opening transcript // up to the first standings; each block's goes on from there
	earlier adaptive.Hint
}

// Open greets the peer, compares the settings, and settles any key that an earlier connection left pending. The
// connection must carry bytes in order, and its Close must end a Read or a Write that is waiting. The Link closes it,
// and so does Open if it fails. A store has one link at a time, and may serve keys meanwhile.
//
// A listener may call Open for several connections at once, so that strangers cannot keep the peer waiting.
func Open(ctx context.Context, conn io.ReadWriteCloser, keys *store.Store, s Settings) (*Link, error) {
	l := &Link{settings: s}
	l.conn, l.in, l.feedbackBits = conn, bufio.NewReader(conn), -1
	err := l.run(ctx, func() error { return l.open(ctx, keys.Folder()) })
	if err != nil {
		return nil, err
	}
	return l, nil
}

func (l *Link) open(ctx context.Context, folder string) error {
	if err := l.settings.Check(); err != nil {
		return err
	}
	l.work, _ = amplify.Resolve(l.settings.Options...)
	keys, err := keystore.Open(folder)
	if err != nil {
		return err
	}
	status, err := keys.Status()
	if err := cmp.Or(err, keys.ReadLinkSecrets(&l.secrets)); err != nil {
		return err
	}
	if status.IsStopped {
		return keystore.ErrStopped
	}
	hash, err := field.NewPolyHashIn(l.work.Kernel, field.GF128FromBytes(l.secrets.HashKey))
	if err != nil {
		return err
	}
	l.role, l.hash = otp.Role(status.Role), *hash
	hash.Clear()

	if err := l.greet(); err != nil {
		return err
	}
	if l.feed, err = keys.Feed(ctx); err != nil {
		return err
	}
	own, peer, err := l.compare(ctx)
	if err != nil {
		return err
	}
	l.opening = l.transcript
	return l.settle(ctx, own, peer)
}

func (l *Link) timeout() time.Duration { return cmp.Or(l.settings.Timeout, time.Minute) }

var errClosed = diag.Invalid("the Link is closed, or was not made by Open")

// run does a part of the conversation. If that fails, the ends may be out of step, so it closes the link.
func (l *Link) run(ctx context.Context, talk func() error) error {
	if l.IsClosed() {
		return errClosed
	}
	defer context.AfterFunc(ctx, func() { l.conn.Close() })()
	err := talk()
	if _, isSkip := errors.AsType[skip](err); isSkip { // outside any block
		err = errGarbled
	}
	if err != nil {
		l.release()
	}
	if errors.Is(err, ErrBroken) {
		return cmp.Or(ctx.Err(), err)
	}
	return err
}

func (l *Link) release() {
	l.isClosed = true
	l.conn.Close()
	if l.feed != nil {
		l.feed.Close()
	}
	l.secrets, l.transcript, l.opening = keystore.LinkSecrets{}, transcript{}, transcript{}
}

// IsClosed reports whether the Link can run no more blocks. An error that is about a caller's own block leaves it open.
func (l *Link) IsClosed() bool { return l.isClosed || l.conn == nil }

// Close tells the peer that no block follows, and waits for its answer. The first party can take the last block's keys
// only after that, or after the next [Open]. With a context that is done, it only closes the connection. A Link that is
// closed already gives nil.
func (l *Link) Close(ctx context.Context) error {
	if l.IsClosed() {
		return nil
	}
	err := l.run(ctx, func() error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if _, err := l.meet(nil); err != nil {
			return err
		}
		return l.finish(ctx)
	})
	if err == nil {
		l.release()
	}
	return err
}

// finish is both ends' last steps, once either has no more blocks.
func (l *Link) finish(ctx context.Context) error {
	own, peer, err := l.compare(ctx)
	if err == nil {
		err = l.settle(ctx, own, peer)
	}
	if err != nil {
		return err
	}
	// An end that has sent a word learns from this that it arrived, and need not come back.
	return l.inTurn(func() error { return l.send(kindBye, nil) }, func() error {
		_, err := l.receiveBytes(kindBye, 0)
		return err
	})
}

// A ready says that an end holds a whole block. Its nonce is drawn only then, so nobody can speak for it beforehand.
type ready struct {
	Number    int64
	Rows      int64 // or the bits of a key
	HasPulses bool
	Masks     uint8 // that it holds for its own tags, up to 255
	Nonce     [16]byte
}

// meet starts a new transcript, and exchanges what the ends are ready for. Nil stands for the end of the link.
func (l *Link) meet(own *ready) (peer *ready, _ error) {
	l.transcript, l.lastSender, l.roundTrips, l.feedbackBits = l.opening, 0, 0, -1
	l.wire.timeout = l.timeout()
	speak := func() error {
		switch {
		case own == nil:
			l.enders += byte(l.role)
			return l.send(kindEnd, nil)
		case own.Masks == 0 && (l.role == otp.First || peer != nil):
			return l.sayIfExhausted(keystore.ErrNoMasks)
		}
		return l.sendFields(kindReady, own)
	}
	hear := func() error {
		k, body, err := l.receive(exactly(kindReady, binary.Size(ready{})), exactly(kindEnd, 0))
		if err != nil || k == kindEnd {
			l.enders += byte(l.peer())
			return err
		}
		peer = new(ready)
		_, err = binary.Decode(body, binary.BigEndian, peer)
		return err
	}
	err := l.inTurn(speak, hear)
	return peer, err
}
