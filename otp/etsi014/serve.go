package etsi014

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"log"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/otp"
)

// Serve speaks HTTP/1.1 over TLS 1.2 or later on a plain listener, which it closes. It presents the server's
// certificate, and requires one from each client that is signed by one of clientCAs. It limits headers, connections
// and waiting times.
//
// When ctx ends, it finishes the requests in flight and returns nil. It does the same if the listener fails, but
// returns that error.
func (h *Handler) Serve(ctx context.Context, l net.Listener, own tls.Certificate, clientCAs *x509.CertPool) error {
	defer l.Close()
	if len(own.Certificate) == 0 || own.PrivateKey == nil {
		return diag.Errorf(otp.ErrInvalid, "the server needs a certificate with its private key")
	}
	if clientCAs == nil { // which package tls would take for every authority that the system trusts
		return diag.Errorf(otp.ErrInvalid, "the server needs the authority that signs its clients' certificates")
	}
	h.tidy(ctx)
	secure := tls.NewListener(loggingListener{l, h.log}, &tls.Config{
		Certificates: []tls.Certificate{own},
		ClientAuth:   tls.RequireAndVerifyClientCert,
		ClientCAs:    clientCAs,
		MinVersion:   tls.VersionTLS12,
		NextProtos:   []string{"http/1.1"}, // so the limit on connections bounds the requests too
		// In TLS 1.2, the key of the tickets would open recorded sessions.
		SessionTicketsDisabled: true,
	})
	server := h.newServer()
	failed := make(chan error, 1)
	h.log.Info("listening", "address", l.Addr().String(), "sae", h.sae, "peer_sae", h.peer)
	go func() { failed <- server.Serve(secure) }()

	var err error
	select {
	case err = <-failed:
	case <-ctx.Done():
	}
	return errors.Join(err, h.stop(server))
}

func (h *Handler) stop(server *http.Server) error {
	h.log.Info("stopping")
	patience, cancel := context.WithTimeout(context.Background(), h.waits.stop)
	defer cancel()
	err := server.Shutdown(patience)
	if errors.Is(err, context.DeadlineExceeded) {
		server.Close()
		err := diag.Errorf(nil, "requests were still in flight after %v, and were cut off", h.waits.stop)
		return diag.Advise(err, "Their keys may be lost, but none is given twice. Check the store's disk.")
	}
	h.log.Info("stopped")
	return err
}

// connKey finds a request's network connection in its context.
type connKey struct{}

func (h *Handler) newServer() *http.Server {
	var g gate
	server := &http.Server{
		Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if h.isApplication(r) && !g.admit(r.Context().Value(connKey{}).(net.Conn)) {
				w.Header().Set("Connection", "close")
				h.refuse(w, r, errCrowded)
				return
			}
			h.ServeHTTP(w, r)
		}),
		ConnContext: func(ctx context.Context, conn net.Conn) context.Context {
			plain := conn.(*tls.Conn).NetConn() // which, unlike conn, closes without waiting for the client
			g.arrive(plain)
			return context.WithValue(ctx, connKey{}, plain)
		},
		ConnState: func(conn net.Conn, state http.ConnState) {
			if state != http.StateClosed {
				return
			}
			secure := conn.(*tls.Conn)
			g.leave(secure.NetConn())
			if err := secure.Handshake(); err != nil { // it has run, and repeats its outcome
				h.strangers.warn(h.log, conn.RemoteAddr().String(), handshakeCause(err))
			}
		},
		// net/http's lines may quote the client. We log failed handshakes, failed accepts and panics ourselves.
		ErrorLog:                     log.New(io.Discard, "", 0),
		DisableGeneralOptionsHandler: true,
		MaxHeaderBytes:               maxHeaderBytes,
		ReadTimeout:                  h.waits.read,
		WriteTimeout:                 h.waits.reply,
		IdleTimeout:                  h.waits.idle,
	}
	server.RegisterOnShutdown(g.shut)
	return server
}

// A loggingListener reports the errors after which net/http tries again, such as a lack of file descriptors.
type loggingListener struct {
	net.Listener
	log *slog.Logger
}

func (l loggingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	if err != nil && !errors.Is(err, net.ErrClosed) {
		l.log.Error("cannot accept a connection", "error", err)
	}
	return conn, err
}

// tidy zeroes any key that was spent just before a crash, since the next request may be far off.
func (h *Handler) tidy(ctx context.Context) {
	ctx, cancel := context.WithTimeout(ctx, time.Second) // whoever keeps the store's lock does it too
	defer cancel()
	if keys, err := keystore.Open(h.keys.Folder()); err == nil {
		keys.Tidy(ctx) // the first request reports any fault
	}
}
