package cli

import (
	"bufio"
	"crypto/tls"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/privamp/privamp/otp/store"
)

// signalInFlight signals a server whose handler is waiting for a body of two bytes, and returns once it is stopping.
func (s site) signalInFlight(server server, signal syscall.Signal) (body io.Writer, replies *bufio.Reader) {
	conn, err := tls.Dial("tcp", server.address, s.authority.Config(s.authority.Issue("app-a")))
	s.must(err)
	s.Cleanup(func() { conn.Close() })
	io.WriteString(conn, "POST /api/v1/keys/app-b/enc_keys HTTP/1.1\r\nHost: kme\r\n"+
		"Content-Length: 2\r\nExpect: 100-continue\r\n\r\n")
	replies = bufio.NewReader(conn)
	_, err = http.ReadResponse(replies, nil)
	s.must(err)
	s.must(server.Process.Signal(signal))
	if line, _ := server.log.ReadString('\n'); !strings.Contains(line, "stopping") {
		s.Fatalf("after %v, the log has %q", signal, line)
	}
	return conn, replies
}

func TestASignalLetsTheServerFinish(t *testing.T) {
	s := newSite(t)
	for _, signal := range []syscall.Signal{syscall.SIGTERM, syscall.SIGINT} {
		server := s.start()
		body, replies := s.signalInFlight(server, signal)
		io.WriteString(body, "{}")
		response, err := http.ReadResponse(replies, nil)
		s.must(err)
		var container struct{ Keys []store.Key }
		s.must(json.NewDecoder(response.Body).Decode(&container))
		s.wantAtBob(container.Keys)
		s.must(server.Wait())
	}
}

func TestASecondSignalEndsTheServer(t *testing.T) {
	s := newSite(t)
	server := s.start()
	s.signalInFlight(server, syscall.SIGTERM)
	s.must(server.Process.Signal(syscall.SIGTERM))
	server.Wait()
	if server.ProcessState.ExitCode() != 128+int(syscall.SIGTERM) {
		t.Errorf("got %v", server.ProcessState)
	}
}

func TestALogThatNobodyReadsStopsNothing(t *testing.T) {
	s := newSite(t)
	server := s.start()
	transport := &http.Transport{TLSClientConfig: s.authority.Config(s.authority.Issue("app-a"))}
	defer transport.CloseIdleConnections()
	client := &http.Client{Transport: transport, Timeout: 20 * time.Second}
	for range 2 * queuedRecords {
		response, err := client.Get("https://" + server.address + "/api/v1/keys/app-b/enc_keys?size=1")
		s.must(err)
		io.Copy(io.Discard, response.Body)
		response.Body.Close()
	}
	s.must(server.Process.Signal(syscall.SIGTERM))
	s.must(server.Wait())
}
