package cli

import (
	"bufio"
	"cmp"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"net"
	"net/http"
	"os/exec"
	"strings"
	"sync"
	"testing"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/testcert"
	"github.com/privamp/privamp/otp/store"
)

const serveLine = "serve alice --listen 127.0.0.1:0 --tls-cert server.crt --tls-key server.key --client-ca ca.crt " +
	"--sae app-a --peer-sae app-b"

// A site is a folder with the files of serveLine, and Bob's store.
type site struct {
	folder
	authority *testcert.Authority
}

func newSite(t *testing.T) site {
	s := site{newFolder(t).withPads(20_000), testcert.NewAuthority()}
	s.run("store init alice --pad a.pad")
	s.run("store init bob --pad b.pad")
	certificate, key := testcert.PEM(s.authority.Issue("server"))
	s.write("server.crt", certificate)
	s.write("server.key", key)
	certificate, _ = testcert.PEM(s.authority.Certificate)
	s.write("ca.crt", certificate)
	return s
}

// A server is a process that runs serveLine.
type server struct {
	*exec.Cmd
	address string
	log     *bufio.Reader
}

func (s site) start() server { return s.startWith(serveLine) }

func (s site) startWith(command string) server {
	cmd := s.command(command + " --json")
	stderr, err := cmd.StderrPipe()
	if err := cmp.Or(err, cmd.Start()); err != nil {
		s.Fatal(err)
	}
	s.Cleanup(func() {
		cmd.Process.Kill()
		cmd.Wait()
	})
	log := bufio.NewReader(stderr)
	line, _ := log.ReadBytes('\n')
	var first struct{ Address string }
	if err := json.Unmarshal(line, &first); err != nil {
		s.Fatalf("the log starts with %s", line)
	}
	return server{cmd, first.Address, log}
}

func (s server) take(client *http.Client) ([]store.Key, error) {
	response, err := client.Get("https://" + s.address + "/api/v1/keys/app-b/enc_keys")
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("got %s", response.Status)
	}
	var container struct{ Keys []store.Key }
	err = json.NewDecoder(response.Body).Decode(&container)
	return container.Keys, err
}

// wantAtBob fails if an id is there twice, too.
func (s site) wantAtBob(keys []store.Key) {
	s.Helper()
	line := "store claim bob"
	for _, key := range keys {
		line += " " + key.ID
	}
	if got, _ := s.command(line).CombinedOutput(); string(got) != string(store.Container(keys)) {
		s.Errorf("Bob got %.300s", got)
	}
}

func TestTwoServersOnOneStore(t *testing.T) {
	s := newSite(t)
	servers := []server{s.start(), s.start()}
	for _, server := range servers {
		go io.Copy(io.Discard, server.log)
	}
	var taken [8][]store.Key
	var group sync.WaitGroup
	for i := range taken {
		group.Go(func() {
			client := s.authority.Client(s.authority.Issue("app-a"))
			for range 15 {
				keys, err := servers[i%2].take(client)
				if err != nil {
					t.Error(err)
				}
				taken[i] = append(taken[i], keys...)
			}
		})
	}
	group.Wait()
	for _, keys := range taken {
		s.wantAtBob(keys)
	}
}

func TestServeExplainsBadFlags(t *testing.T) {
	s := newSite(t)
	old, oldKey := testcert.PEM(s.authority.Issue("server", testcert.Expired))
	s.write("old.crt", old)
	s.write("old.key", oldKey)
	s.write("bad.crt", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: shake(99)}))
	s.write("locked.key", pem.EncodeToMemory(&pem.Block{Type: "ENCRYPTED PRIVATE KEY", Bytes: shake(99)}))
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	for _, c := range []struct {
		from, to, words string
		status          int
	}{
		{"--listen 127.0.0.1:0", "", "missing flags: --listen", diag.StatusUsage},
		{"--client-ca ca.crt", "", "missing flags: --client-ca", diag.StatusUsage},
		{"127.0.0.1:0", "8443", "a host and a port", diag.StatusUsage},
		{"127.0.0.1:0", ":0", "a host and a port", diag.StatusUsage},
		{"127.0.0.1:0", "127.0.0.1:", "a host and a port", diag.StatusUsage},
		{"127.0.0.1:0", "127.0.0.1:65536", "a host and a port", diag.StatusUsage},
		{"127.0.0.1:0", taken.Addr().String(), "a port that is free", diag.StatusIO},
		{"app-b", "app-a", "--sae and --peer-sae are the same", diag.StatusUsage},
		{"server.crt", "none", "--tls-cert: open none", diag.StatusUsage},
		{"server.crt", "server.key", "--tls-cert: server.key is not a PEM file", diag.StatusUsage},
		{"server.crt", "bad.crt", "certificate 1 of bad.crt cannot be read", diag.StatusUsage},
		{"server.crt", "old.crt", "--tls-cert: old.crt is valid only from", diag.StatusUsage},
		{"server.key", "server.crt", "with a private key", diag.StatusUsage},
		{"server.key", "old.key", "old.key is not the key of server.crt", diag.StatusUsage},
		{"server.key", "locked.key", "locked.key is encrypted", diag.StatusUsage},
		{"ca.crt", "text", "--client-ca: text is not a PEM file", diag.StatusUsage},
		{"ca.crt", "old.crt", "--client-ca: old.crt is valid only from", diag.StatusUsage},
	} {
		cmd := s.command(strings.Replace(serveLine, c.from, c.to, 1))
		out := outputUntilListening(cmd)
		if cmd.ProcessState.ExitCode() != c.status || !strings.Contains(out, c.words) {
			t.Errorf("%q for %q: got %v and %s", c.to, c.from, cmd.ProcessState, out)
		}
	}
}

// outputUntilListening ends a server that should not have started.
func outputUntilListening(cmd *exec.Cmd) (out string) {
	stderr, err := cmd.StderrPipe()
	if err := cmp.Or(err, cmd.Start()); err != nil {
		return err.Error()
	}
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		out += lines.Text() + "\n"
		if strings.Contains(out, "msg=listening") {
			cmd.Process.Kill()
		}
	}
	cmd.Wait()
	return out
}
