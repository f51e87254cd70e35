//go:build cgo

// Libamplify is packages amplify, party and otp as a C library. The header amplify.h documents it.
//
//	go build -buildmode=c-shared -o libamplify.so ./cmd/libamplify
package main

func main() {}
