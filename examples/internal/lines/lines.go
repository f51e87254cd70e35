// Package lines reads the text files of the examples, and puts the line number in each error.
package lines

import (
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/privamp/privamp/gf2"
)

// Read calls each with every line of a file, trimmed of white space, and stops at the first error.
// The file is UTF-8, or UTF-16 with a byte-order mark, and its lines end in LF, CRLF or CR.
func Read(path string, each func(number int, line string) error) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	number := 0
	for line := range strings.Lines(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(data))) {
		number++
		if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
			return At(path, number, errors.New("this is not UTF-8 text; save the file as UTF-8"))
		}
		// Joined files have byte-order marks in the middle, and DOS files may end in Ctrl-Z.
		if err := each(number, strings.TrimSpace(strings.Trim(line, "\ufeff\x1a"))); err != nil {
			return At(path, number, err)
		}
	}
	return nil
}

// At says where in a file an error is.
func At(path string, number int, err error) error {
	return fmt.Errorf("%s: line %d: %w", path, number, err)
}

var (
	separators = strings.NewReplacer(",", " ", ";", " ", `"`, " ")
	failedCell = regexp.MustCompile(`^(N/A|[A-Z/0]+[!?])([\s,;"]|$)`)
)

// Fields splits a line at spaces, commas and semicolons, and drops quotes. A # starts a comment,
// unless it starts a spreadsheet's error such as #N/A: that stays a field, for the caller to reject.
func Fields(line string) []string {
	if before, after, _ := strings.Cut(line, "#"); !failedCell.MatchString(after) {
		line = before
	}
	return strings.Fields(separators.Replace(line))
}

// Words returns the different lines of a file that are not blank, and how many repeats it dropped.
func Words(path string) (words []string, repeats int, err error) {
	const maxBytes = 1 << 16
	seen := map[string]bool{}
	err = Read(path, func(_ int, word string) error {
		switch {
		case len(word) > maxBytes:
			return fmt.Errorf("a word has at most %d bytes, not %d; put each on its own line", maxBytes, len(word))
		case seen[word]:
			repeats++
		case word != "":
			seen[word] = true
			words = append(words, word)
		}
		return nil
	})
	if err == nil && len(words) == 0 {
		err = fmt.Errorf("%s has no words", path)
	}
	return words, repeats, err
}

// Matrices returns the matrices of a file, which has a row of 0 and 1 on each line and blank lines
// between matrices. Either all the entries of a row are separated, by spaces, commas or semicolons,
// or none are. A # starts a comment. Each row must pass check, unless that is nil.
func Matrices(path string, check func(row gf2.Vector) error) ([]gf2.Matrix, error) {
	var blocks [][]gf2.Vector
	gap := true
	err := Read(path, func(_ int, line string) error {
		gap = gap || strings.Trim(line, ",;") == ""
		entries := Fields(line)
		if len(entries) == 0 {
			return nil
		}
		for _, entry := range entries {
			if strings.Trim(entry, "01") != "" || len(entries) > 1 && len(entry) > 1 {
				return fmt.Errorf("the entry %.20q is not 0 or 1", entry)
			}
		}
		row, err := gf2.ParseVector(strings.Join(entries, ""))
		if err != nil {
			return err
		}
		if gap {
			blocks = append(blocks, nil)
			gap = false
		}
		rows := &blocks[len(blocks)-1]
		*rows = append(*rows, row)
		if row.Len() != (*rows)[0].Len() {
			return fmt.Errorf("the row has %d entries, but those above have %d", row.Len(), (*rows)[0].Len())
		}
		if check != nil {
			return check(row)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	matrices := make([]gf2.Matrix, len(blocks))
	for i, rows := range blocks {
		matrices[i], err = gf2.MatrixFromRows(rows...)
		if err != nil {
			return nil, err
		}
	}
	return matrices, nil
}
