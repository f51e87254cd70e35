package otp_test

import (
	"bytes"
	"context"
	crand "crypto/rand"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/privamp/privamp/field"
	"github.com/privamp/privamp/internal/senders"
	"github.com/privamp/privamp/otp"
)

const headerBytes = 52

var ctx = context.Background()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func random(seed byte, n int) []byte {
	b := make([]byte, n)
	rand.NewChaCha8([32]byte{seed}).Read(b)
	return b
}

// A party is one copy of a pad.
type party struct {
	*otp.Pad
	path string
}

// newParty plays a machine of its own.
func newParty(t *testing.T, pad []byte, c otp.Config, opts ...otp.Option) party {
	senders.Forget()
	path := filepath.Join(t.TempDir(), "secret.pad")
	return party{must(otp.Create(path, pad, c, opts...)), path}
}

// newParties makes both copies as for a new seed file.
func newParties(t *testing.T, pad []byte, replyBytes int64) (first, second party) {
	create := func(role otp.Role) party {
		return newParty(t, pad, otp.Config{Role: role, ReplyBytes: replyBytes, Label: "seed"}, otp.WithStrict(true))
	}
	return create(otp.First), create(otp.Second)
}

// spentBy returns the bytes of pad that a message of this length takes.
func spentBy(length int) int { return 16 + (length+15)/16*16 }

// pipe hides the methods that let a reader be read twice.
func pipe(b []byte) io.Reader { return struct{ io.Reader }{bytes.NewReader(b)} }

// send plays a new process, which goes by the state file alone.
func (p party) send(text []byte) ([]byte, error) {
	senders.Forget()
	var out bytes.Buffer
	_, err := p.Encrypt(ctx, &out, bytes.NewReader(text))
	return out.Bytes(), err
}

func (p party) open(message []byte) ([]byte, error) {
	var out bytes.Buffer
	_, err := p.Decrypt(ctx, &out, bytes.NewReader(message))
	return out.Bytes(), err
}

func (p party) files() string {
	return string(must(os.ReadFile(p.path))) + string(must(os.ReadFile(p.path+".state")))
}

func (p party) opens(t *testing.T, message, want []byte) {
	t.Helper()
	if got, err := p.open(message); err != nil || !bytes.Equal(got, want) {
		t.Fatalf("the message does not open: %v", err)
	}
}

// refuses expects an error of one of the kinds, no plaintext and nothing spent.
func (p party) refuses(t *testing.T, message []byte, kinds ...error) {
	t.Helper()
	before := p.files()
	got, err := p.open(message)
	expected := slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })
	if !expected || len(got) > 0 || p.files() != before {
		t.Fatalf("got %v and %d bytes of plaintext, want %v", err, len(got), kinds)
	}
}

// forge makes a message from the definition, with any key and pad bytes.
func forge(header, key, pad, text []byte, offset int) []byte {
	message := slices.Clone(header[:36])
	message = binary.BigEndian.AppendUint64(message, uint64(offset))
	message = binary.BigEndian.AppendUint64(message, uint64(len(text)))
	for i := range text {
		message = append(message, text[i]^pad[16+i])
	}
	element := func(b []byte) field.GF128 {
		return field.GF128FromBytes([16]byte(append(slices.Clone(b), make([]byte, 16)...)))
	}
	var sum field.GF128
	length := binary.LittleEndian.AppendUint64(nil, uint64(len(text)))
	for _, part := range [][]byte{message[:headerBytes], message[headerBytes:], length} {
		for block := range slices.Chunk(part, 16) {
			sum = sum.Add(element(block)).Mul(element(key))
		}
	}
	tag := sum.Add(element(pad[:16])).Bytes()
	return append(message, tag[:]...)
}

func TestMessagesAreTheDefinition(t *testing.T) {
	longest := 17 << 20 // so that it passes through a scratch file
	if testing.Short() {
		longest = 5 << 20
	}
	laneBytes := longest + 1<<20 + 5 // the second lane starts at an odd byte
	pad := random(1, 2*laneBytes)
	alice, bob := newParties(t, pad, int64(laneBytes))
	for lane, pair := range [][2]party{{alice, bob}, {bob, alice}} {
		key := lane * laneBytes
		offset := key + 16
		for i, size := range []int{0, 1, 125, 256 << 10, longest + 3} {
			text := random(2, size)
			var message, got bytes.Buffer
			source := pipe
			if (i+lane)%2 == 1 {
				source = func(b []byte) io.Reader { return bytes.NewReader(b) }
			}
			must(pair[0].Encrypt(ctx, &message, source(text)))
			if !bytes.Equal(message.Bytes(), forge(message.Bytes(), pad[key:key+16], pad[offset:], text, offset)) {
				t.Fatalf("a message of %d bytes is not the definition's", size)
			}
			must(pair[1].Decrypt(ctx, &got, source(message.Bytes())))
			if !bytes.Equal(got.Bytes(), text) {
				t.Fatalf("a message of %d bytes changed", size)
			}
			clear(pad[offset:][:spentBy(size)])
			offset += spentBy(size)
		}
	}
	for _, p := range []party{alice, bob} {
		if !bytes.Equal(must(os.ReadFile(p.path)), pad) || len(must(filepath.Glob(filepath.Dir(p.path)+"/.*"))) > 0 {
			t.Error("other bytes than the spent ones are zeroed, or a file is left")
		}
	}
}

func TestTooLong(t *testing.T) {
	alice, bob := newParties(t, random(1, 201), 0)
	before := alice.files()
	for _, text := range []io.Reader{
		bytes.NewReader(make([]byte, 170)),
		pipe(make([]byte, 170)),
		pipe(make([]byte, 9000)),
	} {
		var out bytes.Buffer
		_, err := alice.Encrypt(ctx, &out, text)
		e, ok := errors.AsType[*otp.ExhaustedError](err)
		if !ok || e.LeftBytes != 185 || e.NeededBytes != 186 && e.NeededBytes != 9016 {
			t.Fatalf("got %v", err)
		}
		if out.Len() > 0 || alice.files() != before {
			t.Fatal("a refused message left output, or changed the pad")
		}
	}
	bob.opens(t, must(alice.send(make([]byte, 169))), make([]byte, 169))
	for _, p := range []party{alice, bob} { // the pad does not wrap around, and bob has no lane
		if _, err := p.send(nil); !errors.Is(err, otp.ErrExhausted) {
			t.Errorf("got %v", err)
		}
	}
}

func TestEveryChangeIsRefused(t *testing.T) {
	alice, bob := newParties(t, random(1, 400), 200)
	text := []byte("attack at dawn, not before")
	message := must(alice.send(text))
	for i := range 8 * len(message) {
		changed := slices.Clone(message)
		changed[i/8] ^= 1 << (i % 8)
		want := otp.ErrForged
		if i < 8*18 {
			want = otp.ErrInvalid
		}
		bob.refuses(t, changed, want)
	}
	for n := 1; n < len(message); n++ {
		bob.refuses(t, message[:n], otp.ErrForged)
	}
	bob.refuses(t, append(slices.Clone(message), 0), otp.ErrForged)
	stranger, _ := newParties(t, random(2, 400), 200)
	bob.refuses(t, must(stranger.send(text)), otp.ErrForged)
	bob.refuses(t, must(bob.send(text)), otp.ErrForged)
	bob.refuses(t, must(alice.Tag(ctx, pipe(nil))), otp.ErrForged)

	bob.opens(t, message, text)
	bob.refuses(t, message, otp.ErrReplay)
}

// Eve withholds a message whose text she knows, and so learns the pad under it.
func TestForgeryFromAWithheldMessage(t *testing.T) {
	pad := random(1, 1000)
	alice, bob := newParties(t, pad, 0)
	known := make([]byte, 200)
	withheld := must(alice.send(known))
	const start = 32
	learnt := withheld[headerBytes:][:len(known)]
	if !bytes.Equal(learnt, pad[start:][:len(known)]) {
		t.Fatal("Eve has not learnt the pad")
	}
	lie := []byte("pay Eve")
	for key := range 64 {
		for _, offset := range []int{key, key + 16, key + 32} {
			bob.refuses(t, forge(withheld, learnt[key:key+16], learnt[offset:], lie, start+offset), otp.ErrForged)
		}
	}
	// All that she lacks is the lane's key.
	bob.opens(t, forge(withheld, pad[:16], learnt, lie, start), lie)
}

func TestAnyOrder(t *testing.T) {
	alice, bob := newParties(t, random(1, 1000), 0)
	var messages [][]byte
	for i := range 8 {
		messages = append(messages, must(alice.send(random(2, i))))
	}
	order := []int{5, 0, 7, 2, 1, 6, 4} // 3 never arrives
	for _, i := range order {
		bob.opens(t, messages[i], random(2, i))
	}
	for _, i := range order {
		bob.refuses(t, messages[i], otp.ErrReplay)
	}
	sent, received := must(alice.Status()), must(bob.Status())
	if sent.SentBytes != 16+7*32 || received.ReceivedBytes != 16+6*32 || sent.ID != received.ID {
		t.Errorf("%+v, %+v", sent, received)
	}
}

func TestSymbolicLinksShareStateAndLock(t *testing.T) {
	alice, bob := newParties(t, random(1, 2000), 0)
	folder := filepath.Dir(alice.path)
	t.Chdir(t.TempDir())
	err := errors.Join(os.Symlink(alice.path, "link"), os.Symlink(folder, "folder"))
	if err == nil {
		_, err = os.Lstat("link") // Wine 8 reports success, and makes none
	}
	if err != nil {
		t.Skip("symbolic links cannot be made here")
	}
	must(0, os.Link(alice.path, folder+"/hard"))
	paths := []string{alice.path, "link", "folder/secret.pad", "folder/hard"}
	if runtime.GOOS != "windows" { // which shortens "folder/.." before it follows the link
		paths = append(paths, "folder/../"+filepath.Base(folder)+"/secret.pad")
	}
	sendAtOnce(t, paths, bob)
}

func TestOtherNamesShareStateAndLock(t *testing.T) {
	alice, bob := newParties(t, random(1, 2000), 0)
	t.Chdir(filepath.Dir(alice.path))
	if err := os.Link("secret.pad", "hard"); err != nil {
		t.Skip("hard links cannot be made here")
	}
	paths := []string{alice.path, "secret.pad", "hard"}
	if runtime.GOOS == "windows" {
		drive := filepath.VolumeName(alice.path)
		paths = append(paths, "SECRET.PAD", "secret.pad.", `\\?\`+alice.path)
		paths = append(paths, drive+"secret.pad", alice.path[len(drive):])
	}
	sendAtOnce(t, paths, bob)
}

// sendAtOnce sends through several paths to one pad. Messages that shared any of its bytes would not all open.
func sendAtOnce(t *testing.T, paths []string, bob party) {
	messages := make([][]byte, 20)
	var group sync.WaitGroup
	for i := range messages {
		group.Go(func() { messages[i] = must(party{Pad: must(otp.Open(paths[i%len(paths)]))}.send(random(2, i))) })
	}
	group.Wait()
	for i, message := range messages {
		bob.opens(t, message, random(2, i))
	}
}

func TestBadState(t *testing.T) {
	alice, bob := newParties(t, random(1, 400), 0)
	fresh, freshBob := must(os.ReadFile(alice.path+".state")), must(os.ReadFile(bob.path+".state"))
	message := must(alice.send([]byte("first")))
	bob.opens(t, message, []byte("first"))

	states := [][]byte{fresh, nil, fresh[:50]} // the first is whole, but old
	for i := range fresh {
		states = append(states, slices.Concat(fresh[:i], []byte{fresh[i] ^ 1}, fresh[i+1:]))
	}
	for i, state := range states {
		must(0, os.WriteFile(alice.path+".state", state, 0o600))
		if out, err := alice.send([]byte("second")); !errors.Is(err, otp.ErrState) || len(out) > 0 {
			t.Fatalf("state %d: %v, and %d bytes left the party", i, err, len(out))
		}
	}
	must(0, os.WriteFile(bob.path+".state", freshBob, 0o600))
	bob.refuses(t, message, otp.ErrState)

	// Without its state, a used pad can be adopted only to receive.
	must(0, os.Remove(alice.path+".state"))
	_, missing := otp.Open(alice.path)
	_, used := otp.Init(ctx, alice.path, otp.Config{Role: otp.First})
	must(otp.Init(ctx, alice.path, otp.Config{Role: otp.First, ReceiveOnly: true}))
	_, err := alice.send(nil)
	if !errors.Is(missing, otp.ErrState) || !errors.Is(used, otp.ErrState) || !errors.Is(err, otp.ErrExhausted) {
		t.Error(missing, used, err)
	}
}

// After a loss of power, the middle of a range may be zeroed and its start not.
func TestPlaintextNeverMeetsZeros(t *testing.T) {
	pad := random(1, 600<<10)
	alice, _ := newParties(t, pad, 0)
	clear(pad[300<<10+3:][:16])
	must(0, os.WriteFile(alice.path, pad, 0o600))
	out, err := alice.send(bytes.Repeat([]byte("x"), 500<<10))
	if !errors.Is(err, otp.ErrState) || bytes.Contains(out, []byte("xxxxxxxx")) {
		t.Errorf("got %v", err)
	}
}

// swapped is a file that changes when it is read for the second time.
type swapped struct {
	*bytes.Reader
	data  []byte
	reads int
}

func (s *swapped) ReadAt(b []byte, offset int64) (int, error) {
	if offset == headerBytes {
		s.data[offset] ^= byte(s.reads)
		s.reads++
	}
	return s.Reader.ReadAt(b, offset)
}

func TestMessageThatChangesAfterItIsVerified(t *testing.T) {
	alice, bob := newParties(t, random(1, 400), 0)
	message := must(alice.send([]byte("pay 100")))
	var out bytes.Buffer
	_, err := bob.Decrypt(ctx, &out, &swapped{Reader: bytes.NewReader(message), data: message})
	if !errors.Is(err, otp.ErrForged) || out.Len() > 0 {
		t.Errorf("got %v and %q", err, &out)
	}
}

func TestTag(t *testing.T) {
	alice, bob := newParties(t, random(1, 100), 0)
	data := random(2, 512<<10)
	tag, busy := must(alice.Tag(ctx, pipe(data))), errors.New("busy")
	for i, step := range []struct {
		data, tag []byte
		use, want error
	}{
		{data[1:], tag, nil, otp.ErrForged},
		{append(data, 0), tag, nil, otp.ErrForged},
		{data, nil, nil, otp.ErrForged},
		{nil, must(alice.send(nil)), nil, otp.ErrForged},
		{data, tag, busy, busy},
		{data, tag, nil, nil},
		{data, tag, nil, otp.ErrReplay},
	} {
		err := bob.Verify(ctx, pipe(step.data), step.tag, func() error { return step.use })
		if !errors.Is(err, step.want) {
			t.Errorf("step %d gave %v, want %v", i, err, step.want)
		}
	}
	if spent := must(bob.Status()).ReceivedBytes; spent != otp.Overhead {
		t.Errorf("the tag spent %d bytes", spent)
	}
}

func Example() {
	folder := must(os.MkdirTemp("", "otp"))
	defer os.RemoveAll(folder)
	secret := make([]byte, 201) // in real use, a pad from package amplify
	crand.Read(secret)
	alice := must(otp.Create(filepath.Join(folder, "alice.pad"), secret, otp.Config{Role: otp.First}))
	bob := must(otp.Create(filepath.Join(folder, "bob.pad"), secret, otp.Config{Role: otp.Second}))

	var message bytes.Buffer
	must(alice.Encrypt(ctx, &message, strings.NewReader("Meet me at noon.\n")))
	must(bob.Decrypt(ctx, os.Stdout, &message))
	fmt.Println(must(alice.Status()).SendLeftBytes, "bytes left")
	// Output:
	// Meet me at noon.
	// 137 bytes left
}
