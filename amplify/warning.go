package amplify

import "github.com/privamp/privamp/internal/diag"

// A Warning is what a user should be told of a run that succeeded: a safeguard that did not apply, or a figure
// that is allowed but unlikely to be meant.
//
// Its field Kind, such as "not-uniform", is for programs. docs/scripts.md lists the kinds, and later versions
// may add more. Its method String gives the text for people, whose wording may change.
type Warning = diag.Warning
