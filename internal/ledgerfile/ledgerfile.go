// Package ledgerfile is the part of a ledger's format that every user of a file must know: its heading and checksum,
// and the line by which a link spends the whole file. The parties' entries are in amplify/party/internal/ledger.
package ledgerfile

import (
	"fmt"
	"io"
	"os"
	"regexp"

	"golang.org/x/crypto/blake2b"

	"github.com/privamp/privamp/internal/diag"
	"github.com/privamp/privamp/internal/frame"
	"github.com/privamp/privamp/internal/system/safefile"
)

// Heading starts a ledger, and its version follows.
const Heading = "amplify ledger "

// Marshal returns a ledger that has these lines.
func Marshal(version int, lines ...string) []byte {
	b := fmt.Appendf(nil, "%s%d\n", Heading, version)
	for _, line := range lines {
		b = fmt.Appendln(b, line)
	}
	return fmt.Appendf(b, "checksum %x\n", blake2b.Sum256(b))
}

// OfLink returns the ledger of a file that a link uses as a block. No other line is ever added to it.
func OfLink(block int64) []byte {
	const version = 4
	return Marshal(version, fmt.Sprintf("link block %d", block))
}

var linkLine = regexp.MustCompile(`[\r\n]link block (\d+)[\r\n]`)

// headBytes holds the heading and a link's line.
const headBytes = 256

// CheckContents returns an error if a ledger is a link's. It ignores the checksum, since damage elsewhere in the
// ledger makes the file no less spent.
func CheckContents(name string, ledger []byte) error {
	line := linkLine.FindSubmatch(ledger[:min(len(ledger), headBytes)])
	if line == nil {
		return nil
	}
	err := diag.Errorf(diag.ErrNotEnoughEntropy,
		"a link has used this file as block %s, so none of it is left to use, as %s records", string(line[1]), name)
	return diag.Advise(err, "Use new data, in a file with a new name.")
}

// CheckNotLinked returns an error if a link has used the file at path, by any name that [safefile.Resolve] finds.
// A ledger that cannot be read is left to the caller's rule for all ledgers.
func CheckNotLinked(path string) error {
	name, err := safefile.Resolve(path, frame.LedgerSuffix)
	if err != nil || path == "" {
		return nil
	}
	file, err := os.Open(name + frame.LedgerSuffix)
	if err != nil {
		return nil
	}
	defer file.Close()
	head, _ := io.ReadAll(io.LimitReader(file, headBytes))
	return diag.InFile(path, CheckContents(file.Name(), head))
}
