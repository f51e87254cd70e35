package blockfile

import (
	"math"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/privamp/privamp/internal/diag"
)

var digits = regexp.MustCompile(`\d+`)

// Number returns the last number in a file's own name, without its folders.
func Number(path string) (int64, error) {
	const advice = "Name each file for its block, as in block-17.csv."
	numbers := digits.FindAllString(filepath.Base(path), -1)
	if numbers == nil {
		return 0, diag.Advise(diag.Invalid("%s has no block number in its name", path), advice)
	}
	number, err := strconv.ParseInt(numbers[len(numbers)-1], 10, 64)
	if err != nil {
		err = diag.Invalid("the block number in the name of %s is more than %d", path, int64(math.MaxInt64))
		return 0, diag.Advise(err, advice)
	}
	return number, nil
}
