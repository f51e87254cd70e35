package cli

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/privamp/privamp/amplify/link"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/otp/store"
)

// newLinkSite has the stores of the README's pad, and so many blocks of detections at a drifting rate.
func newLinkSite(t *testing.T, blocks int) site {
	s := newSite(t)
	for _, name := range []string{"alice", "bob", "a.pad", "a.pad.state", "b.pad", "b.pad.state"} {
		s.must(os.RemoveAll(filepath.Join(s.path, name)))
	}
	s.withPads(201)
	s.run("store init alice --pad a.pad")
	s.run("store init bob --pad b.pad")
	rng := rand.New(rand.NewPCG(1, 2))
	for number := range blocks {
		tables, rate := [2][]byte{[]byte("bit,basis\n"), []byte("bit,basis\n")}, 0.015+0.01*math.Sin(float64(number))
		for range 20_000 {
			bit, sent, read := rng.IntN(2), rng.IntN(3)/2, rng.IntN(3)/2
			tables[0] = append(tables[0], "01"[bit], ',', "ZX"[sent], '\n')
			if rng.Float64() < []float64{rate, 0.5}[sent^read] {
				bit ^= 1
			}
			tables[1] = append(tables[1], "01"[bit], ',', "ZX"[read], '\n')
		}
		s.write(fmt.Sprintf("a-%d.csv", number), tables[0])
		s.write(fmt.Sprintf("b-%d.csv", number), tables[1])
	}
	return s
}

// linkLines returns the commands of both ends, for the files that exist.
func (s site) linkLines(flags string) (lines [2]string) {
	address := s.withFreePorts([]byte("127.0.0.1:1"))
	for end, start := range []string{"alice --listen", "bob --connect"} {
		lines[end] = fmt.Sprintf("link %s %s --json --epsilon 2^-10 %s", start, address, flags)
		for name := range strings.FieldsSeq(s.names()) {
			if strings.HasPrefix(name, start[:1]+"-") {
				lines[end] += " " + name
			}
		}
	}
	return lines
}

// runEnd runs a command to its end, and calls each for every line that it prints.
func (s site) runEnd(line string, stdin io.Reader, each func(*exec.Cmd, link.Result)) (status int, stderr string) {
	cmd, log := s.command(line), new(strings.Builder)
	cmd.Stdin, cmd.Stderr = stdin, log
	stdout, err := cmd.StdoutPipe()
	s.must(cmp.Or(err, cmd.Start()))
	for lines := json.NewDecoder(stdout); ; {
		var result link.Result
		if lines.Decode(&result) != nil {
			break
		}
		each(cmd, result)
	}
	cmd.Wait()
	return cmd.ProcessState.ExitCode(), log.String()
}

// draw takes keys from one server and claims them at the other until it is told to stop, and returns their number.
func (s site) draw(stop <-chan struct{}) (count int) {
	peerLine := strings.NewReplacer("alice", "bob", "app-a", "app-b", "app-b", "app-a").Replace(serveLine)
	servers, apps := [2]server{s.start(), s.startWith(peerLine)}, [2]string{"app-a", "app-b"}
	for _, server := range servers {
		go io.Copy(io.Discard, server.log)
	}
	var clients [2]*http.Client
	for end, app := range apps {
		transport := &http.Transport{TLSClientConfig: s.authority.Config(s.authority.Issue(app))}
		defer transport.CloseIdleConnections()
		clients[end] = &http.Client{Transport: transport}
	}
	get := func(end int, route string) (int, []byte) {
		response, err := clients[end].Get(fmt.Sprintf("https://%s/api/v1/keys/%s/%s", servers[end].address, apps[1-end], route))
		if err != nil {
			return 0, nil
		}
		defer response.Body.Close()
		body, _ := io.ReadAll(response.Body)
		return response.StatusCode, body
	}
	seen := map[string]bool{}
	for end := 0; ; end = 1 - end {
		select {
		case <-stop:
			return len(seen)
		case <-time.After(5 * time.Millisecond):
		}
		status, taken := get(end, "enc_keys?size=1024")
		if status == http.StatusServiceUnavailable {
			continue
		}
		keys := keysIn(taken)
		if len(keys) != 1 || seen[string(keys[0].Bytes)] {
			s.Errorf("end %d gives status %d, or a key twice", end, status)
			return len(seen)
		}
		seen[string(keys[0].Bytes)] = true
		if status, claimed := get(1-end, "dec_keys?key_ID="+keys[0].ID); !bytes.Equal(claimed, taken) {
			s.Errorf("a key of end %d is different or missing at the other: status %d", end, status)
		}
	}
}

func TestALinkUnderKillsFeedsTwoServers(t *testing.T) {
	blocks := 200
	if testing.Short() {
		blocks = 30
	}
	s := newLinkSite(t, blocks)
	stop, drawn := make(chan struct{}), make(chan int)
	go func() { drawn <- s.draw(stop) }()

	var kills, keyed [2]int
	var wg sync.WaitGroup
	for end, line := range s.linkLines("--single-photon") {
		wg.Go(func() {
			rng, gaveKey := rand.New(rand.NewPCG(3, uint64(end))), map[int64]bool{}
			for status, log := -1, ""; status != 0; {
				status, log = s.runEnd(line, nil, func(cmd *exec.Cmd, r link.Result) {
					if r.OutputBits == 0 {
						return
					}
					if gaveKey[r.Block] {
						t.Errorf("block %d gave a key twice", r.Block)
					}
					gaveKey[r.Block] = true
					if len(gaveKey)%(11+2*end) == 0 && r.Block < int64(blocks-10) {
						time.AfterFunc(time.Duration(rng.IntN(30_000))*time.Microsecond, func() { cmd.Process.Kill() })
					}
				})
				if status > 0 {
					t.Errorf("end %d gives status %d:\n%s", end, status, log)
					return
				}
				kills[end] -= status
			}
			keyed[end] = len(gaveKey)
		})
	}
	wg.Wait()
	close(stop)
	if count := <-drawn; count == 0 || min(kills[0], kills[1]) == 0 || min(keyed[0], keyed[1]) < blocks-2*(kills[0]+kills[1]) {
		t.Errorf("%d keys were drawn, and %v blocks gave keys, with %v kills", count, keyed, kills)
	}
	t.Logf("%v blocks gave keys, with %v kills", keyed, kills)

	stores := [2]*store.Store{s.openStore("alice"), s.openStore("bob")}
	for end, taker := range stores {
		for status, _ := taker.Status(); status.AvailableBits > 0; status, _ = taker.Status() {
			taken, err := taker.Take(t.Context(), int(min(status.AvailableBits, store.MaxKeyBits)), 1)
			s.must(err)
			if claimed, err := stores[1-end].Claim(t.Context(), taken[0].ID); err != nil || !reflect.DeepEqual(claimed, taken) {
				t.Fatalf("the last keys of end %d are different or missing: %v", end, err)
			}
		}
	}
}

// both runs the two ends, and returns for each its status, which blocks gave keys, and all the causes that it gave.
func (s site) both(lines [2]string, stdin [2]io.Reader) (outcomes, causes [2]string) {
	var wg sync.WaitGroup
	for end, line := range lines {
		wg.Go(func() {
			var keyed []int64
			status, log := s.runEnd(line, stdin[end], func(_ *exec.Cmd, r link.Result) {
				if causes[end] += r.Skipped + "\n"; r.Skipped == "" {
					keyed = append(keyed, r.Block)
				}
			})
			outcomes[end], causes[end] = fmt.Sprint(status, keyed), causes[end]+log
		})
	}
	wg.Wait()
	return outcomes, causes
}

func TestWhatALinkSaysAndReturns(t *testing.T) {
	s := newLinkSite(t, 12)
	want := func(lines [2]string, stdin [2]io.Reader, outcome string, words [2]string) {
		t.Helper()
		outcomes, causes := s.both(lines, stdin)
		for end := range 2 {
			if outcomes[end] != outcome || !strings.Contains(causes[end], words[end]) {
				t.Errorf("end %d gives %s, want %s with %q:\n%s", end, outcomes[end], outcome, words[end], causes[end])
			}
		}
	}
	lines := s.linkLines("--single-photon")
	lines[1] += " --quality 0.9"
	want(lines, [2]io.Reader{}, "2 []", [2]string{"--quality is 1 here and 0.9 there", "0.9 here and 1 there"})

	lines = s.linkLines("--single-photon")
	for end, line := range lines {
		lines[end] = line[:strings.Index(line, "--single")] + "--single-photon -"
	}
	names := [2]io.Reader{
		strings.NewReader("a-0.csv\r\n\nnotes.txt\na-1.csv\n"), strings.NewReader("b-0.csv\nb-1.csv\nb-2.csv"),
	}
	want(lines, names, "0 [0 1]", [2]string{"it is left out", "the peer has no more blocks"})

	s.write("a-3.csv", []byte("bit,basis\n0,Q\n"))
	s.must(os.Remove(filepath.Join(s.path, "b-5.csv")))
	want(s.linkLines("--single-photon"), [2]io.Reader{}, "0 [2 4 6 7 8 9 10 11]", [2]string{"a-3.csv", "has a ledger"})
	s.must(os.Remove(filepath.Join(s.path, "a-3.csv")))
	want(s.linkLines("--single-photon"), [2]io.Reader{}, "4 []", [2]string{"only higher numbers", "no block gave a key"})
}

func TestStrangersDoNotKeepALinkWaiting(t *testing.T) {
	s := newLinkSite(t, 1)
	lines := s.linkLines("--single-photon")
	first := make(chan int)
	go func() {
		status, _ := s.runEnd(lines[0], nil, func(*exec.Cmd, link.Result) {})
		first <- status
	}()
	for _, says := range []string{"", strings.Repeat("x", 100)} {
		conn, err := net.Dial("tcp", strings.Fields(lines[0])[3])
		for ; err != nil; conn, err = net.Dial("tcp", strings.Fields(lines[0])[3]) {
			time.Sleep(10 * time.Millisecond)
		}
		defer conn.Close()
		io.WriteString(conn, says)
	}
	s.write("c.pad", shake(500)[250:])
	s.run("pad init c.pad --role second")
	s.run("store init other --pad c.pad")
	status, log := s.runEnd(strings.Replace(lines[1], "bob", "other", 1), nil, func(*exec.Cmd, link.Result) {})
	if status != diag.StatusCheck || !strings.Contains(log, "does not hold this store's secret") {
		t.Errorf("another store gets status %d:\n%s", status, log)
	}
	if status, log := s.runEnd(lines[1], nil, func(*exec.Cmd, link.Result) {}); status != 0 || <-first != 0 {
		t.Errorf("the true peer gets status %d:\n%s", status, log)
	}
}
