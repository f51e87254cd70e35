// Package keystore is the inside of package otp/store: a folder of secret bytes, none of which is given out twice.
// Package amplify/link adds to it. docs/reference/formats.md has the files byte by byte.
//
// A store is two endless pads, called books: one of keys, and one of the masks with which a link authenticates itself.
// Like any pad, a book has a lane for each party, and a [padstate.State] says what is spent of it. Taking a key is
// sending, and claiming one is receiving. The order is a pad's too: record, give out, zero.
//
//	            taken                        released   confirmed     pending
//	own lane    ├ 0 0 0 0 0 0 0 0 0 ┤ ■ ■ ■ ■ ■ ■ ■ ┤ ■ ■ ■ ■ ┤ ■ ■ ■ ■ ┤
//	peer's lane ├ 0 0 0 ■ 0 0 0 0 ■ 0 0 ■ ■ ■ ■ ■ ■ ■ ■ ■ ■ ■ ┤ ■ ■ ■ ■ ┤
//	                    └ not claimed yet
//
// Two things differ from a pad, so that neither time nor space grows with history:
//
//   - A state lists a claimed range only until it is zeroed on the disk. From then on, its zeros are the record.
//   - A lane lies in files of 1 MiB, called segments. One that is mostly zeros is written again without them.
//
// New bytes are pending at first. Once confirmed they can be claimed, and once released they can be taken too.
package keystore
