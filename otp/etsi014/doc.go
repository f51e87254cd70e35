// Package etsi014 serves the keys of a [store.Store] to one application, over the REST interface of ETSI GS QKD 014
// V1.1.1. In the standard's words, the store is a KME and the application is an SAE.
//
// There are three routes, each by GET or POST, where PEER is the name of the application at the other end:
//
//	/api/v1/keys/PEER/status      what the store holds, and the limits of a request
//	/api/v1/keys/PEER/enc_keys    new keys: number, size
//	/api/v1/keys/PEER/dec_keys    the keys that PEER took: key_ID, or key_IDs in a body
//
// A request must come over TLS, with a verified certificate whose common name is the application's. One that is refused
// spends nothing. A key whose reply is lost on the way stays spent.
//
// TLS protects a key only against an adversary whose computing power is bounded, so the application belongs on the same
// machine or in the same room. docs/reference/server.md lists the limits and the errors.
//
// Later versions keep this API. They may raise the limits.
package etsi014
