package cli

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"crypto/subtle"
	"errors"
	"fmt"
	"io"
	mathrand "math/rand/v2"
	"os"
	"path/filepath"

	"github.com/privamp/privamp/amplify"
	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/system/safefile"
)

type demoCommand struct {
	Link bool `help:"Play both ends of a QKD link, with a drifting error rate and an eavesdropper."`
}

// A demo runs real commands in the folders of two parties. After an error it does nothing more.
type demo struct {
	*session
	root string
	out  io.Writer
	err  error
}

// demoFields is the JSON report of the demo command.
type demoFields struct {
	amplify.Budget
	Kernel      string `json:"kernel"`
	Fingerprint string `json:"fingerprint"`
}

func (c *demoCommand) Run(s *session) error {
	root, remove, err := safefile.TempFolder("amplify-demo-")
	if err != nil {
		return err
	}
	defer remove()
	if home, err := os.Getwd(); err == nil {
		defer os.Chdir(home)
	}
	d := &demo{session: s, out: s.stdout}
	d.root, err = filepath.Abs(root)
	if err != nil {
		return err
	}
	if s.JSON {
		d.out = s.stderr
	}
	if c.Link {
		return d.link()
	}

	d.say("Alice and Bob share a random key of 2000 bits. Eve knows 200 of them, and they do not know which.")
	key := make([]byte, 250)
	rand.Read(key)
	d.write("alice", "secret.bin", key)
	d.write("bob", "secret.bin", key)
	d.run("alice", "--key", "secret.bin", "--leak", "200")

	d.say("Alice sends the seed file in the open, and reads its fingerprint to Bob.")
	seedFile := d.read("alice", "secret.seed")
	d.write("bob", "secret.seed", seedFile)
	seed, err := amplify.ParseSeed(seedFile)
	if d.err != nil || err != nil {
		return errors.Join(d.err, err)
	}
	fingerprint := diag.Grouped(seed.Fingerprint())
	d.run("bob", "--key", "secret.bin", "--leak", "200", "--seed", "secret.seed", "--fingerprint", fingerprint)

	pad := d.read("alice", "secret.pad")
	if subtle.ConstantTimeCompare(pad, d.read("bob", "secret.pad")) != 1 && d.err == nil {
		return diag.Errorf(amplify.ErrSelfCheck, "the two pads differ")
	}
	d.say(fmt.Sprintf("Both now hold the same pad of %d bytes, and Alice sends a message with it.", len(pad)))
	d.write("alice", "note.txt", []byte("Meet me at noon.\n"))
	d.run("alice", "encrypt", "--pad", "secret.pad", "-o", "note.otp", "note.txt")
	d.write("bob", "note.otp", d.read("alice", "note.otp"))
	d.run("bob", "decrypt", "--pad", "secret.pad", "note.otp")
	d.differingKeys()
	if d.err != nil || !s.JSON {
		return d.err
	}
	plan, err := seed.Plan(amplify.Leak(200))
	if err != nil {
		return err
	}
	return s.print(nil, demoFields{Budget: plan.Budget(), Kernel: s.kernel, Fingerprint: seed.Fingerprint()})
}

// differingKeys is the second act.
func (d *demo) differingKeys() {
	d.say("Keys from a real link differ. Here one bit in 64 does, and the seed file corrects Bob's.")
	key := make([]byte, 2000)
	rand.Read(key)
	d.write("alice", "sifted.bin", key)
	for at := 0; at < len(key); at += 8 {
		key[at+mathrand.IntN(8)] ^= 1 << mathrand.IntN(8)
	}
	d.write("bob", "sifted.bin", key)
	d.run("alice", "--key", "sifted.bin", "--leak", "10%", "--errors", "3%")

	seedFile := d.read("alice", "sifted.seed")
	d.write("bob", "sifted.seed", seedFile)
	seed, err := amplify.ParseSeed(seedFile)
	d.err = cmp.Or(d.err, err)
	if d.err == nil {
		fingerprint := diag.Grouped(seed.Fingerprint())
		d.run("bob", "--key", "sifted.bin", "--leak", "10%", "--seed", "sifted.seed", "--fingerprint", fingerprint)
	}
}

func (d *demo) say(text string) {
	if d.err == nil {
		_, d.err = fmt.Fprintln(d.out, "#", text)
	}
}

func (d *demo) write(party, name string, data []byte) {
	if d.err != nil {
		return
	}
	folder := filepath.Join(d.root, party)
	d.err = os.MkdirAll(folder, 0o700)
	if d.err == nil {
		d.err = safefile.Replace(filepath.Join(folder, name), data, safefile.Secret)
	}
}

func (d *demo) read(party, name string) (data []byte) {
	if d.err == nil {
		data, d.err = os.ReadFile(filepath.Join(d.root, party, name))
	}
	return data
}

func (d *demo) run(party string, args ...string) {
	if d.err == nil {
		d.err = os.Chdir(filepath.Join(d.root, party))
	}
	if d.err != nil {
		return
	}
	if d.Kernel != "" {
		args = append(args, "--kernel", d.Kernel)
	}
	var output bytes.Buffer
	status := run(args, d.stdin, &output, &output)
	_, d.err = fmt.Fprintf(d.out, "%s$ amplify %s\n%s\n", party, commandLine(args...), &output)
	if status != 0 {
		d.err = fmt.Errorf("the demo's command ended with status %d", status)
	}
}
