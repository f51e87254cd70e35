// Package link runs both ends of a QKD link, block after block: it sifts, measures the errors, corrects them at an
// unknown rate, confirms, hashes, and adds the keys to a store of package [store]. It pays for exactly what was said,
// and authenticates all of it, unconditionally, with key that it replaces from its own output.
//
// Each end calls [Open] on a connection and its store, then [Link.Detections], [Link.Key] or [Link.File] for each
// block, and last [Link.Close]. The stores give the roles: the first party sends the photons. A block that gives no key
// is no error; its [Result] says why. After an error the Link is closed, unless the error is about the caller's own
// block. Open another on a new connection, and go on with the next block. Whatever is cut short or changed on the way,
// every key that can be taken at one end can be claimed at the other.
//
// One block goes like this. docs/reference/link-proof.md has the proof and its assumptions, and
// docs/reference/formats.md the bytes.
//
//	first party                           second party
//	ready: number, nonce          ──▶
//	                              ◀──     ready: number, nonce
//	             each records the block as spent
//	                              ◀──     pulses, bases           ┐
//	bases, intensities, test bits ──▶                             │ only for detections
//	                              ◀──     test bits               ┘
//	                              ◀──     request                 ┐ until the errors
//	syndrome                      ──▶                             ┘ are found
//	                              ◀──     found
//	confirmation                  ──▶
//	                              ◀──     counts of errors
//	seed                          ──▶
//	                              ◀──     tag, once the key is pending
//	tag, once it can be claimed   ──▶
//
// Later versions keep this API, and talk to this version.
package link
