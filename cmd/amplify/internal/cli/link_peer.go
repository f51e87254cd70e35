package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	"github.com/privamp/privamp/amplify/link"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/otp/store"
)

// A peer is the way to the other end of a link, over TCP.
type peer struct {
	*session
	keys     *store.Store
	settings link.Settings

	address  string        // to call, if there is no listener
	listener net.Listener  // or nil
	callers  chan net.Conn // that it has accepted
	stopped  chan struct{}

	current    *link.Link // or nil
	lastNotice string
}

const (
	maxCallers   = 128 // that are greeted at once
	maxStrangers = 3   // in a row, at the address that is called
	redialPause  = 200 * time.Millisecond
)

func (p *peer) start(listen, connect string) (err error) {
	if listen == "" && connect == "" {
		err := diag.Invalid("no address is given, and there is no default")
		return diag.Advise(err, "One end gives --listen HOST:PORT, and the other --connect with the same.")
	}
	p.address, p.callers, p.stopped = connect, make(chan net.Conn), make(chan struct{})
	if listen == "" {
		return checkAddress("--connect", connect)
	}
	if p.listener, err = p.listen(listen); err != nil {
		return err
	}
	p.notice("listening on %v", p.listener.Addr())
	go p.accept()
	return nil
}

func (p *peer) accept() {
	for {
		conn, err := p.listener.Accept()
		if errors.Is(err, net.ErrClosed) {
			return
		}
		if err != nil { // such as too many open files
			time.Sleep(redialPause)
			continue
		}
		select {
		case p.callers <- conn:
		case <-p.stopped:
			conn.Close()
		}
	}
}

// stop lets go of everything. A link that is still open is cut, so that the other end waits for this one to come back.
func (p *peer) stop() {
	close(p.stopped)
	if p.current != nil {
		cut, cancel := context.WithCancel(p.ctx)
		cancel()
		p.current.Close(cut)
	}
}

func (s *session) notice(format string, a ...any) {
	fmt.Fprintln(s.stderr, "amplify:", printable(fmt.Sprintf(format, a...)))
}

// drop reports why a connection has ended, unless it has just said the same.
func (p *peer) drop(err error) {
	p.current = nil
	if cause, _ := diag.Explain(err, asFlag); cause != p.lastNotice {
		p.notice("%s; trying again", cause)
		p.lastNotice = cause
	}
}

// link returns the one that is open, or makes another. If the time runs out, the error is a [link.ErrBroken].
func (p *peer) link(deadline time.Time) (_ *link.Link, err error) {
	if p.current != nil {
		return p.current, nil
	}
	ctx, cancel := context.WithDeadline(p.ctx, deadline)
	defer cancel()
	if p.listener != nil {
		p.current, err = p.await(ctx)
	} else {
		p.current, err = p.call(ctx)
	}
	if errors.Is(err, context.DeadlineExceeded) {
		err = diag.Errorf(link.ErrBroken, "no link with the other end came about in time")
		return nil, diag.Advise(err, "Start it, or check its address and its store. --patience says how long to wait.")
	}
	p.lastNotice = ""
	return p.current, err
}

func (p *peer) call(ctx context.Context) (*link.Link, error) {
	for strangers := 0; ctx.Err() == nil; time.Sleep(redialPause) {
		conn, err := new(net.Dialer).DialContext(ctx, "tcp", p.address)
		if err != nil {
			p.drop(err)
			continue
		}
		l, err := link.Open(ctx, conn, p.keys, p.settings)
		if errors.Is(err, link.ErrStranger) {
			strangers++
		}
		if !isPassing(err) || strangers == maxStrangers {
			return l, err
		}
		p.drop(err)
	}
	return nil, ctx.Err()
}

// isPassing reports whether another connection may do better.
func isPassing(err error) bool {
	return errors.Is(err, link.ErrBroken) || errors.Is(err, link.ErrStranger)
}

// await greets all callers at once, so that no stranger keeps the other end waiting.
func (p *peer) await(ctx context.Context) (*link.Link, error) {
	type outcome struct {
		link *link.Link
		err  error
	}
	ctx, cancel := context.WithCancel(ctx)
	outcomes, greeting := make(chan outcome), 0
	defer func() {
		for cancel(); greeting > 0; greeting-- {
			if late := <-outcomes; late.link != nil {
				late.link.Close(ctx)
			}
		}
	}()
	for {
		callers := p.callers
		if greeting == maxCallers {
			callers = nil
		}
		select {
		case <-ctx.Done():
			return nil, ctx.Err()
		case conn := <-callers:
			greeting++
			go func() {
				l, err := link.Open(ctx, conn, p.keys, p.settings)
				outcomes <- outcome{l, err}
			}()
		case o := <-outcomes:
			greeting--
			// The link that is running may be this process's own, on a connection that has died.
			isOwn := greeting > 0 && errors.Is(o.err, keystore.ErrFed)
			if !isPassing(o.err) && !isOwn {
				return o.link, o.err
			}
			p.drop(o.err)
		}
	}
}
