package etsi014

import (
	"bytes"
	"context"
	"crypto/sha3"
	"crypto/tls"
	"encoding/json"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/internal/system/safefile"
	"github.com/privamp/privamp/internal/testcert"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

var authority = testcert.NewAuthority()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// padOf returns a pad that gives each party so many bytes of keys, and the first party's.
func padOf(halfBytes int) (pad, firstHalf []byte) {
	pad = sha3.SumSHAKE128(nil, 4096+2*halfBytes)
	return pad, pad[4096:][:halfBytes]
}

// newStore plays a machine of its own.
func newStore(t testing.TB, halfBytes int, role otp.Role) *store.Store {
	pad, _ := padOf(halfBytes)
	senders.Forget()
	opened := must(otp.Create(filepath.Join(t.TempDir(), "pad"), pad, otp.Config{Role: role}))
	return must(store.Init(t.Context(), filepath.Join(t.TempDir(), "store"), opened))
}

// A transcript is a log that a test can read while it grows.
type transcript struct {
	mutex sync.Mutex
	text  bytes.Buffer
}

func (l *transcript) Write(b []byte) (int, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.text.Write(b)
}

func (l *transcript) String() string {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.text.String()
}

// An end is a running server, with its application's client.
type end struct {
	testing.TB
	keys    *store.Store
	address string
	prefix  string // of the paths that name the peer
	own     tls.Certificate
	client  *http.Client
	log     *transcript
	stop    func() error
}

// serve starts a server for app-a, whose peer is app-b, unless a change says otherwise.
func serve(t testing.TB, keys *store.Store, changes ...func(*Handler)) *end {
	log := new(transcript)
	h := must(NewHandler(keys, Config{SAE: "app-a", PeerSAE: "app-b", Logger: slog.New(slog.NewTextHandler(log, nil))}))
	for _, change := range changes {
		change(h)
	}
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	ctx, cancel := context.WithCancel(context.Background())
	done := make(chan error)
	go func() { done <- h.Serve(ctx, listener, authority.Issue("server"), authority.Pool) }()
	own := authority.Issue(h.sae)
	e := &end{t, keys, listener.Addr().String(), "/api/v1/keys/" + h.peer + "/", own, authority.Client(own), log, nil}
	e.stop = sync.OnceValue(func() error {
		cancel()
		return <-done
	})
	t.Cleanup(func() {
		e.client.CloseIdleConnections()
		if err := e.stop(); err != nil {
			t.Error(err)
		}
	})
	return e
}

func asBob(h *Handler) { h.sae, h.peer = h.peer, h.sae }

func serveBoth(t testing.TB, halfBytes int) (alice, bob *end) {
	return serve(t, newStore(t, halfBytes, otp.First)), serve(t, newStore(t, halfBytes, otp.Second), asBob)
}

// A reply has a status of 0 if none came.
type reply struct {
	status  int
	text    string
	Keys    []store.Key
	Message string
}

// ask sends a line such as "GET status", whose path is under the peer's unless it starts with a slash.
func (e *end) ask(line, body string) reply { return e.askAs(e.client, line, body) }

func (e *end) askAs(client *http.Client, line, body string) reply {
	method, path, _ := strings.Cut(line, " ")
	if !strings.HasPrefix(path, "/") {
		path = e.prefix + path
	}
	response, err := client.Do(must(http.NewRequest(method, "https://"+e.address+path, strings.NewReader(body))))
	if err != nil {
		return reply{text: err.Error()}
	}
	defer response.Body.Close()
	r := reply{status: response.StatusCode, text: string(must(io.ReadAll(response.Body)))}
	if response.Header.Get("Content-Type") != "application/json" || response.Header.Get("Cache-Control") != "no-store" {
		e.Errorf("%.80s: the headers are %v", line, response.Header)
	}
	err = json.Unmarshal([]byte(r.text), &r)
	if method != http.MethodHead && (err != nil || r.status != http.StatusOK && r.Message == "") {
		e.Errorf("%.80s: the body is %q", line, r.text)
	}
	return r
}

func (e *end) want(r reply, status int, words string) reply {
	e.Helper()
	if r.status != status || !strings.Contains(r.text, words) {
		e.Errorf("got %d %.300s\nwant %d with %q", r.status, r.text, status, words)
	}
	return r
}

// state changes if anything is spent.
func (e *end) state() string {
	return string(must(os.ReadFile(filepath.Join(e.keys.Folder(), "state"))))
}

func (e *end) await(what string, isSo func() bool) {
	e.Helper()
	for deadline := time.Now().Add(20 * time.Second); !isSo(); time.Sleep(time.Millisecond) {
		if time.Now().After(deadline) {
			e.Fatalf("waited in vain for %q; the log is\n%s", what, e.log)
		}
	}
}

func (e *end) awaitLog(words string) {
	e.Helper()
	e.await(words, func() bool { return strings.Contains(e.log.String(), words) })
}

// lock holds the store as another process would.
func (e *end) lock(name string) (*safefile.Locked, error) {
	ctx, cancel := context.WithTimeout(e.Context(), 100*time.Millisecond)
	defer cancel()
	return safefile.OpenLocked(ctx, filepath.Join(e.keys.Folder(), name), os.O_RDWR)
}

// awaitQueue returns once a request is waiting for the store's lock.
func (e *end) awaitQueue() {
	e.await("a request at the store", func() bool {
		queue, err := e.lock("queue")
		if err == nil {
			queue.Close()
		}
		return err != nil
	})
}

// dial returns a connection of the application, on which it has sent some text.
func (e *end) dial(text string) net.Conn {
	conn := must(tls.Dial("tcp", e.address, authority.Config(e.own)))
	e.Cleanup(func() { conn.Close() })
	must(io.WriteString(conn, text))
	return conn
}

// dialPlain returns a connection that has not begun its handshake.
func (e *end) dialPlain() net.Conn {
	conn := must(net.Dial("tcp", e.address))
	e.Cleanup(func() { conn.Close() })
	return conn
}

// rest returns what comes until the server closes a connection, which it must do within 4 seconds.
func (e *end) rest(conn net.Conn) string {
	e.Helper()
	conn.SetReadDeadline(time.Now().Add(4 * time.Second))
	text, err := io.ReadAll(conn)
	if os.IsTimeout(err) {
		e.Errorf("the connection stayed open, after %q", text)
	}
	return string(text)
}

func idsBody(keys ...store.Key) string {
	var entries []string
	for _, key := range keys {
		entries = append(entries, `{"key_ID":"`+key.ID+`"}`)
	}
	return `{"key_IDs":[` + strings.Join(entries, ",") + `]}`
}
