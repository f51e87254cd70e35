// Package scan reads the parts of a file that may be secret: characters, the cells of a row, numbers, and the header
// of a NumPy array. Package keyfile makes keys of them, and package blockfile a link's detections.
//
// It branches on the layout of a file, and computes digits by arithmetic. Its buffers can be cleared.
package scan

import "github.com/privamp/privamp/internal/diag"

func refuse(format string, a ...any) error { return diag.Errorf(diag.ErrKeyRefused, format, a...) }
