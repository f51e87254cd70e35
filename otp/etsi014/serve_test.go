package etsi014

import (
	"bufio"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"io"
	"net"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/privamp/privamp/internal/testcert"
	"github.com/privamp/privamp/otp"
)

const (
	statusHead = "GET /api/v1/keys/app-b/status HTTP/1.1\r\nHost: kme\r\n"
	takeHead   = "POST /api/v1/keys/app-b/enc_keys HTTP/1.1\r\nHost: kme\r\n"
)

func TestOnlyTheApplicationIsServed(t *testing.T) {
	keys := newStore(t, 32, otp.First)
	forServers := func(c *x509.Certificate) { c.ExtKeyUsage = []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth} }
	presenting := func(c tls.Certificate) func(*tls.Config) {
		return func(config *tls.Config) { config.Certificates = []tls.Certificate{c} }
	}
	for _, c := range []struct {
		change func(*tls.Config)
		status int
		logged string
	}{
		{presenting(authority.Issue("EVIL")), 401, "common name"},
		{presenting(authority.Issue("app-b")), 401, "common name"},
		{presenting(authority.Issue("APP-A")), 401, "common name"},
		{presenting(testcert.NewAuthority().Issue("app-a")), 0, "not from the authority"},
		{presenting(authority.Issue("app-a", testcert.Expired)), 0, "expired"},
		{presenting(authority.Issue("app-a", forServers)), 0, "clientAuth"},
		{func(c *tls.Config) { c.Certificates = nil }, 0, "no usable certificate"},
		{func(c *tls.Config) { c.MinVersion, c.MaxVersion = tls.VersionTLS10, tls.VersionTLS11 }, 0, "TLS 1.2"},
		{func(c *tls.Config) { c.NextProtos = []string{"EVIL"} }, 0, "HTTP/1.1"},
		{func(c *tls.Config) { c.RootCAs = x509.NewCertPool() }, 0, "may not trust"},
		{func(c *tls.Config) { c.MaxVersion = tls.VersionTLS12 }, 200, "delivered"}, // the store's one key
	} {
		e := serve(t, keys)
		c.change(e.client.Transport.(*http.Transport).TLSClientConfig)
		e.want(e.ask("GET enc_keys", ""), c.status, "")
		e.awaitLog(c.logged)
		if log := e.log.String(); strings.Contains(log, "EVIL") {
			t.Errorf("the log is\n%s", log)
		}
	}
	e := serve(t, keys)
	plain := e.dialPlain()
	io.WriteString(plain, statusHead+"\r\n")
	if got := e.rest(plain); strings.Contains(got, "KME") {
		t.Errorf("plain HTTP got %s", got)
	}
	e.awaitLog("does not speak TLS")
}

func TestServeNeedsItsCertificates(t *testing.T) {
	h := quietHandler(newStore(t, 0, otp.First))
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, err := range []error{
		h.Serve(ended, must(net.Listen("tcp", "127.0.0.1:0")), application, nil),
		h.Serve(ended, must(net.Listen("tcp", "127.0.0.1:0")), tls.Certificate{}, authority.Pool),
	} {
		if !errors.Is(err, otp.ErrInvalid) {
			t.Errorf("got %v", err)
		}
	}
}

func TestSizesAreRefusedWithoutWaiting(t *testing.T) {
	e := serve(t, newStore(t, 32, otp.First), func(h *Handler) { h.waits.read = time.Minute })
	for text, want := range map[string]string{
		takeHead + "Content-Length: 262145\r\n\r\n":          "longer than the limit",
		takeHead + "Padding: " + strings.Repeat("x", 16<<10): " 431 ",
		"OPTIONS * HTTP/1.1\r\nHost: kme\r\n\r\n":            `{"message":`,
	} {
		if got := e.rest(e.dial(text)); !strings.Contains(got, want) {
			t.Errorf("%.90q: got %s", text, got)
		}
	}
}

func TestSlowClientsAreDropped(t *testing.T) {
	e := serve(t, newStore(t, 32, otp.First), func(h *Handler) {
		h.waits.read, h.waits.idle = time.Second, time.Second
	})
	before := e.state()
	silent, noHeaders := e.dialPlain(), e.dial(takeHead)
	noBody, idle := e.dial(takeHead+"Content-Length: 9\r\n\r\n{}"), e.dial(statusHead+"\r\n")
	for conn, want := range map[net.Conn]string{silent: "", noHeaders: "", noBody: "too slow", idle: "200 OK"} {
		if got := e.rest(conn); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
	e.awaitLog("took too long")
	if e.state() != before {
		t.Error("a key was spent")
	}
}

func TestAClientThatLeavesSpendsNothing(t *testing.T) {
	e := serve(t, newStore(t, 32, otp.First))
	lock := must(e.lock("secret"))
	conn := e.dial(takeHead + "Content-Length: 2\r\n\r\n{}")
	e.awaitQueue()
	conn.Close()
	e.awaitLog("closed its connection")
	lock.Close()
	e.want(e.ask("GET enc_keys", ""), 200, "")
}

func TestStrangersMakeRoomForTheApplication(t *testing.T) {
	e := serve(t, newStore(t, 32, otp.First), func(h *Handler) { h.waits.read = time.Minute })
	admitted := e.dial(statusHead + "\r\n")
	must(admitted.Read(make([]byte, 1)))
	oldest := e.dialPlain()
	for range 256 {
		e.dialPlain()
	}
	e.rest(oldest)
	e.want(e.ask("GET status", ""), 200, "")
	io.WriteString(admitted, takeHead+"Connection: close\r\n\r\n")
	if got := e.rest(admitted); !strings.Contains(got, "key_ID") {
		t.Errorf("an earlier connection got %s", got)
	}
}

type connFrom struct {
	net.Conn
	host     byte
	isClosed bool
}

func (c *connFrom) RemoteAddr() net.Addr { return &net.TCPAddr{IP: net.IPv4(127, 0, 0, c.host)} }

func (c *connFrom) Close() error {
	c.isClosed = true
	return nil
}

func TestAFloodDisplacesOnlyItsOwnHost(t *testing.T) {
	var g gate
	slow, first := &connFrom{host: 1}, &connFrom{host: 2}
	g.arrive(slow)
	g.arrive(first)
	for range 600 {
		g.arrive(&connFrom{host: 2})
	}
	if slow.isClosed || !g.admit(slow) || !first.isClosed || g.admit(first) {
		t.Errorf("closed: the other host's %t, the flood's first %t", slow.isClosed, first.isClosed)
	}
}

func TestStrangersCannotFillTheLog(t *testing.T) {
	var log strangerLog
	start := time.Now()
	for i, c := range []struct {
		cause           string
		millis, omitted int
		isDue           bool
	}{{"a", 0, 0, true}, {"a", 1, 0, false}, {"b", 2, 0, true}, {"a", 999, 0, false}, {"a", 1000, 2, true}} {
		omitted, isDue := log.count(c.cause, start.Add(time.Duration(c.millis)*time.Millisecond))
		if omitted != c.omitted || isDue != c.isDue {
			t.Errorf("event %d: got %d, %t", i, omitted, isDue)
		}
	}
}

func TestTheApplicationsConnectionsAreLimited(t *testing.T) {
	e := serve(t, newStore(t, 32, otp.First))
	var conn net.Conn
	for i := range 256 {
		conn = e.dial(statusHead + "\r\n")
		if got := must(http.ReadResponse(bufio.NewReader(conn), nil)); got.StatusCode != 200 {
			t.Fatalf("connection %d got %s", i, got.Status)
		}
	}
	e.want(e.ask("GET enc_keys", ""), 503, "256 connections")
	conn.Close()
	e.await("room", func() bool { return e.ask("GET enc_keys", "").status == 200 })
}

func TestStoppingFinishesWhatIsInFlight(t *testing.T) {
	e := serve(t, newStore(t, 32, otp.First), func(h *Handler) { h.waits.read = time.Minute })
	lock := must(e.lock("secret"))
	stranger, inFlight := e.dialPlain(), e.dial(takeHead+"\r\n")
	e.awaitQueue()
	go e.stop()
	e.rest(stranger)
	if strings.Contains(e.log.String(), "stopped") {
		t.Error("it stopped with a request in flight")
	}
	lock.Close()
	if got := e.rest(inFlight); !strings.Contains(got, "key_ID") {
		t.Errorf("got %s", got)
	}
}
