package etsi014

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"log/slog"
	"net"
	"os"
	"sync"
	"time"
)

// A strangerLog writes at most one record a second for each cause, so that strangers cannot fill the disk.
// The zero value is ready for use.
type strangerLog struct {
	mutex   sync.Mutex
	latest  map[string]time.Time
	omitted map[string]int
}

// warn takes a cause from a fixed set.
func (s *strangerLog) warn(log *slog.Logger, client, cause string) {
	if omitted, isDue := s.count(cause, time.Now()); isDue {
		log.Warn("refused a stranger", "client", client, "cause", cause, "omitted", omitted)
	}
}

// count reports whether a record is due, and how many were omitted since the last.
func (s *strangerLog) count(cause string, now time.Time) (omitted int, isDue bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.latest == nil {
		s.latest, s.omitted = map[string]time.Time{}, map[string]int{}
	}
	if now.Sub(s.latest[cause]) < time.Second {
		s.omitted[cause]++
		return 0, false
	}
	omitted = s.omitted[cause]
	s.latest[cause], s.omitted[cause] = now, 0
	return omitted, true
}

// handshakeCause puts an error in our own words, since those of package tls may quote the client.
func handshakeCause(err error) string {
	invalid, isInvalid := errors.AsType[x509.CertificateInvalidError](err)
	_, isUnverified := errors.AsType[*tls.CertificateVerificationError](err)
	_, isPlain := errors.AsType[tls.RecordHeaderError](err)
	network, isOfNetwork := errors.AsType[*net.OpError](err)
	switch {
	case isInvalid && invalid.Reason == x509.Expired:
		return "the client's certificate has expired or is not valid yet"
	case isInvalid && invalid.Reason == x509.IncompatibleUsage:
		return "the client's certificate lacks the extended key usage clientAuth"
	case isUnverified:
		return "the client's certificate is not from the authority for clients"
	case isPlain:
		return "the client does not speak TLS; its address must start with https://"
	case errors.Is(err, os.ErrDeadlineExceeded):
		return "the handshake took too long"
	case errors.Is(err, net.ErrClosed):
		return "the server ended the handshake, to make room or to stop"
	case isOfNetwork && (network.Op == "remote error" || network.Op == "local error"):
		return "the handshake broke down; the client may not trust the server's certificate for this address"
	case isOfNetwork, errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return "the client left during the handshake"
	}
	return "the client sent no usable certificate, or offered no HTTP/1.1 over TLS 1.2 or later"
}
