package link

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

var record = flag.Bool("record", false, "write the recorded exchanges, for a new version of the wire format")

type exchange struct {
	model Model
	calls []call
}

// exchanges returns those that are recorded.
func exchanges() map[string]exchange {
	o := optics{intensities: []float64{0.7, 0.25}, probabilities: []float64{0.5, 0.5}, transmission: 1}
	tables, _ := o.simulate(1, 250_000)
	return map[string]exchange{
		"keys":   {LeakShare(0.25), []call{keyBlock(1, 12_001, 0.03), keyBlock(2, 3000, 0.3), keyBlock(5, 9000, 0.005)}},
		"decoys": {o.model(), []call{tableBlock(1, tables)}},
	}
}

// replay has an end meet recorded bytes, and returns all that it says.
func replay(t testing.TB, end int, m Model, calls []call, heard []byte) (said []byte, _ *store.Store, _ error) {
	keys, out := newStore(t, random(1, readmePadBytes), otp.Role(1+end), 0.5), new(lockedBuffer)
	conn := struct {
		io.Reader
		io.Writer
		io.Closer
	}{bytes.NewReader(heard), out, io.NopCloser(nil)}
	l, err := Open(ctx, conn, keys, Settings{Model: m, Log2Epsilon: -2, SeedSource: generator(end)})
	for i := 0; err == nil && i < len(calls); i++ {
		_, err = calls[i](l, end)
	}
	if l != nil {
		err = cmp.Or(err, l.Close(ctx))
	}
	out.Lock()
	defer out.Unlock()
	return out.bytes, keys, err
}

type lockedBuffer struct {
	sync.Mutex
	bytes []byte
}

func (b *lockedBuffer) Write(more []byte) (int, error) {
	b.Lock()
	defer b.Unlock()
	b.bytes = append(b.bytes, more...)
	return len(more), nil
}

func recorded(name, part string) []byte { return must(os.ReadFile("testdata/v1/" + name + "." + part)) }

// The first party decides nothing but its random bytes, so it must answer a recorded second party with the very bytes
// that were recorded, and keep the same keys. The other tests show that today's second party talks to it.
func TestRecordedExchangesOfVersion1(t *testing.T) {
	for name, e := range exchanges() {
		if *record {
			recordExchange(t, name, e.model, e.calls)
		}
		said, keys, err := replay(t, 0, e.model, e.calls, recorded(name, "second"))
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		taken := must(keys.Take(ctx, int(must(keys.Status()).AvailableBits), 1))[0].Bytes
		got := fmt.Sprintf("said %x\nkeys %x\n", sha256.Sum256(said), sha256.Sum256(taken))
		if want := string(recorded(name, "first.sha256")); got != want {
			t.Errorf("%s: got\n%swant\n%s", name, got, want)
		}
	}
}

func recordExchange(t *testing.T, name string, m Model, calls []call) {
	r := newRig(t, readmePadBytes, m)
	for end := range 2 {
		r.settings[end].Log2Epsilon, r.settings[end].SeedSource = -2, generator(end)
	}
	r.run(calls...)
	var said [2][]byte
	for _, p := range r.pieces {
		said[p.from] = append(said[p.from], p.whole...)
	}
	id := must(r.stores[0].Take(ctx, int(r.statuses()[0].AvailableBits), 1))[0].ID
	claimed := must(r.stores[1].Claim(ctx, id))[0].Bytes
	digests := fmt.Appendf(nil, "said %x\nkeys %x\n", sha256.Sum256(said[0]), sha256.Sum256(claimed))
	must(0, os.WriteFile("testdata/v1/"+name+".second", said[1], 0o644))
	must(0, os.WriteFile("testdata/v1/"+name+".first.sha256", digests, 0o644))
}

// Whatever follows the greeting, an end neither crashes nor keeps a key that the true exchange does not give.
func FuzzWhatThePeerSays(f *testing.F) {
	o := optics{intensities: []float64{0.7, 0.25}, probabilities: []float64{0.5, 0.5}, transmission: 1}
	tables, _ := o.simulate(1, 20_000)
	cases := []exchange{{Leak(0), []call{keyBlock(1, 8000, 0.02)}}, {o.model(), []call{tableBlock(1, tables)}}}

	var greetings [2][2][]byte // with the first standing, which only a holder of the secret can make
	var truths [2][2][]byte
	for i, c := range cases {
		r := newRig(f, readmePadBytes, c.model)
		for end := range 2 {
			r.settings[end].Log2Epsilon, r.settings[end].SeedSource = -2, generator(end)
		}
		r.run(c.calls...)
		for _, p := range r.pieces {
			if p.index < 3 {
				greetings[i][p.from] = append(greetings[i][p.from], p.whole...)
			} else {
				truths[i][p.from] = append(truths[i][p.from], p.whole...)
			}
		}
		f.Add(i == 1, false, truths[i][1])
		f.Add(i == 1, true, truths[i][0])
	}
	f.Fuzz(func(t *testing.T, hasDecoys, isSecond bool, heard []byte) {
		i, end := indexOf(hasDecoys), indexOf(isSecond)
		_, keys, _ := replay(t, end, cases[i].model, cases[i].calls, slices.Concat(greetings[i][1-end], heard))
		truth := truths[i][1-end]
		tagEnd := bytes.Index(truth, []byte{byte(kindTag), 32, 0, 0, 0, 0, 0, 0, 0}) + 34
		if blocks := must(keys.Status()).Blocks; blocks > 0 && !bytes.Contains(heard, truth[tagEnd-16:tagEnd]) {
			t.Error("a block was confirmed without the true tag")
		}
	})
}

func indexOf(isSecond bool) int {
	if isSecond {
		return 1
	}
	return 0
}
