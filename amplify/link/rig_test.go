package link

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"reflect"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/privamp/privamp/internal/engine/bitstring"
	"github.com/privamp/privamp/internal/keystore"
	"github.com/privamp/privamp/otp"
	"github.com/privamp/privamp/otp/store"
)

var ctx = context.Background()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func generator(seed int) *rand.ChaCha8 {
	return rand.NewChaCha8([32]byte{byte(seed), byte(seed >> 8), byte(seed >> 16)})
}

func random(seed, bytes int) []byte {
	b := make([]byte, bytes)
	generator(seed).Read(b)
	return b
}

func wantError(t *testing.T, err, kind error, words string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), words) {
		t.Errorf("got %v, want %v with %q", err, kind, words)
	}
}

func newStore(t testing.TB, pad []byte, role otp.Role, replyShare float64) *store.Store {
	d := must(keystore.NewDraft(ctx, t.TempDir()))
	must(0, d.Fill(ctx, bitstring.Section(pad), uint8(role), replyShare))
	must(0, d.Publish())
	return must(store.Open(d.Close().Folder()))
}

// A rig is two ends, and a wire between them that keeps all that has crossed it.
type rig struct {
	testing.TB
	stores   [2]*store.Store
	settings [2]Settings

	// meddle, if it is set, sees each piece on its way, and returns what arrives. For nil, the connection is cut.
	meddle func(p piece) []byte
	mutex  sync.Mutex
	pieces []piece
}

// A piece is a message, or a part of the greeting, whose kind is 0.
type piece struct {
	from, index int // the end, and how many pieces it has sent on this connection before
	kind        kind
	whole, body []byte
}

func newRig(t testing.TB, padBytes int, m Model) *rig {
	pad := random(1, padBytes)
	return &rig{
		TB: t, stores: [2]*store.Store{newStore(t, pad, otp.First, 0.5), newStore(t, pad, otp.Second, 0.5)},
		settings: [2]Settings{{Model: m}, {Model: m}},
	}
}

// carry passes pieces on. It reads them as docs/reference/formats.md describes them.
func (r *rig) carry(from int, src, dst net.Conn) {
	defer src.Close()
	defer dst.Close()
	in := bufio.NewReader(src)
	for index := 0; ; index++ {
		p, length := piece{from: from, index: index}, uint64(0)
		if index < 2 {
			length = []uint64{35, 16}[index]
		} else if first, err := in.ReadByte(); err != nil {
			return
		} else {
			length, _ = binary.ReadUvarint(in)
			p.kind, p.whole = kind(first), binary.AppendUvarint([]byte{first}, length)
		}
		p.body = make([]byte, length)
		if _, err := io.ReadFull(in, p.body); err != nil {
			return
		}
		p.whole = append(p.whole, p.body...)
		r.mutex.Lock()
		r.pieces = append(r.pieces, p)
		arrives := p.whole
		if r.meddle != nil {
			arrives = r.meddle(p)
		}
		r.mutex.Unlock()
		if arrives == nil {
			return
		}
		if _, err := dst.Write(arrives); err != nil {
			return
		}
	}
}

// A call runs one block at an end.
type call func(l *Link, end int) (Result, error)

// connect has both ends open a link, make the calls, and close it. An end stops at its first error.
func (r *rig) connect(calls ...call) (results [2][]Result, errs [2]error) {
	var conns, middle [2]net.Conn
	var wg sync.WaitGroup
	for end := range 2 {
		conns[end], middle[end] = net.Pipe()
	}
	for end := range 2 {
		wg.Go(func() { r.carry(end, middle[end], middle[1-end]) })
		wg.Go(func() {
			l, err := Open(ctx, conns[end], r.stores[end], r.settings[end])
			for i := 0; err == nil && i < len(calls); i++ {
				var result Result
				result, err = calls[i](l, end)
				results[end] = append(results[end], result)
			}
			if l != nil {
				err = cmp.Or(err, l.Close(ctx))
			}
			errs[end] = err
		})
	}
	wg.Wait()
	return results, errs
}

// run is connect for calls that must succeed, and give the same results at both ends.
func (r *rig) run(calls ...call) []Result {
	r.Helper()
	results, errs := r.connect(calls...)
	if errs != [2]error{} || !reflect.DeepEqual(results[0], results[1]) {
		r.Fatalf("got %v and\n%+v\n%+v", errs, results[0], results[1])
	}
	return results[0]
}

// drain takes all the keys that either end can, makes sure that the other claims the same, and returns them.
func (r *rig) drain() (all []byte) {
	r.Helper()
	for end, taker := range r.stores {
		for left := must(taker.Status()).AvailableBits; left > 0; left -= store.MaxKeyBits {
			taken := must(taker.Take(ctx, int(min(left, store.MaxKeyBits)), 1))
			claimed, err := r.stores[1-end].Claim(ctx, taken[0].ID)
			if err != nil || !bytes.Equal(claimed[0].Bytes, taken[0].Bytes) {
				r.Fatalf("a key of end %d is different or missing at the other: %v", end, err)
			}
			all = append(all, taken[0].Bytes...)
		}
	}
	return all
}

// checkMasks makes sure that no end has sent two tags with one mask.
func (r *rig) checkMasks() {
	r.Helper()
	used := map[string]bool{}
	for _, p := range r.sent(kindTag) {
		name := fmt.Sprint(p.from, p.body[8:16])
		if used[name] {
			r.Fatalf("mask %s is used twice", name)
		}
		used[name] = true
	}
}

func (r *rig) sent(k kind) []piece {
	return slices.DeleteFunc(slices.Clone(r.pieces), func(p piece) bool { return p.kind != k })
}

func (r *rig) statuses() [2]store.Status {
	return [2]store.Status{must(r.stores[0].Status()), must(r.stores[1].Status())}
}

// noisy returns both ends' keys, and the number of bits in which they differ.
func noisy(seed, bits int, rate float64) (keys [2][]byte, errors int) {
	keys[0] = random(1000+seed, bitstring.Bytes(bits))
	bitstring.Truncate(keys[0], bits)
	keys[1] = bytes.Clone(keys[0])
	rng := rand.New(generator(seed))
	for i := range bits {
		if rng.Float64() < rate {
			keys[1][i/8] ^= 0x80 >> (i % 8)
			errors++
		}
	}
	return keys, errors
}

func keyBlock(number, bits int, rate float64) call {
	keys, _ := noisy(number, bits, rate)
	return func(l *Link, end int) (Result, error) { return l.Key(ctx, int64(number), keys[end], bits) }
}

func tableBlock(number int, tables [2]Detections) call {
	return func(l *Link, end int) (Result, error) { return l.Detections(ctx, int64(number), tables[end]) }
}

// An optics describes a simulated run of BB84.
type optics struct {
	intensities, probabilities []float64 // or nil for single photons
	transmission, dark, noise  float64
	intercepted                float64 // the share of single photons that the adversary measures and sends again
	blocksSingles              float64 // the share of those that she stops, while she passes the others without loss
}

// A truth is what only the simulation knows of the key's rows.
type truth struct{ rows, errors, vacuum, singles, phaseErrors, unknown int }

func (o optics) model() Model {
	if o.intensities == nil {
		return SinglePhoton(1)
	}
	return Decoy(o.intensities, o.probabilities)
}

// emit returns an intensity, and a number of photons.
func (o optics) emit(rng *rand.Rand) (class uint8, photons int) {
	if o.intensities == nil {
		return 0, 1
	}
	for p := rng.Float64() - o.probabilities[0]; p > 0 && int(class) < len(o.intensities)-1; p -= o.probabilities[class] {
		class++
	}
	for wait := rng.ExpFloat64(); wait < o.intensities[class]; wait += rng.ExpFloat64() {
		photons++
	}
	return class, photons
}

// simulate returns every pulse that was sent, and those that were detected.
func (o optics) simulate(seed, pulses int) (tables [2]Detections, t truth) {
	rng := rand.New(rand.NewPCG(uint64(seed), 7))
	chance := func(p float64) uint8 {
		if rng.Float64() < p {
			return 1
		}
		return 0
	}
	alice, bob := &tables[0], &tables[1]
	for pulse := range int64(pulses) {
		class, photons := o.emit(rng)
		bit, basis, bobBasis := chance(0.5), chance(0.3), chance(0.3)
		alice.Bits, alice.Bases = append(alice.Bits, bit), append(alice.Bases, basis)
		alice.Pulses = append(alice.Pulses, 3*pulse-5)
		if o.intensities != nil {
			alice.Intensities = append(alice.Intensities, class)
		}

		arrival := 1 - math.Pow(1-o.transmission, float64(photons))
		if o.blocksSingles > 0 && photons > 0 {
			arrival = []float64{o.transmission * (1 - o.blocksSingles), 1}[min(photons-1, 1)]
		}
		hasArrived := chance(arrival) == 1
		if !hasArrived && chance(o.dark) == 0 {
			continue
		}
		// She measures in the key's basis, which tells her the bit, and spoils the other basis.
		isRead := photons == 1 && chance(o.intercepted) == 1
		wrong := [2]uint8{chance(o.noise), chance(o.noise)}
		if isRead || !hasArrived {
			wrong[1] = chance(0.5)
		}
		if !hasArrived || basis != bobBasis {
			wrong = [2]uint8{chance(0.5), chance(0.5)}
		}
		bob.Bits, bob.Bases = append(bob.Bits, bit^wrong[basis]), append(bob.Bases, bobBasis)
		bob.Pulses = append(bob.Pulses, 3*pulse-5)
		if basis|bobBasis == 1 {
			continue
		}
		t.rows, t.errors = t.rows+1, t.errors+int(wrong[0])
		switch photons {
		case 0:
			t.vacuum++
		case 1:
			t.singles, t.phaseErrors = t.singles+1, t.phaseErrors+int(wrong[1])
		}
		if photons <= 1 && !isRead {
			t.unknown++
		}
	}
	return tables, t
}
