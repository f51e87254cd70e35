//go:build cgo && unix

package main

import (
	"math"
	"net"
	"os"
	"slices"

	"golang.org/x/sys/unix"
)

// duplicate leaves the blocking mode and Nagle's algorithm to package net.
func duplicate(descriptor int64) (socket, error) {
	if descriptor < 0 || descriptor > math.MaxInt32 {
		return socket{}, unix.EBADF
	}
	twin, err := unix.FcntlInt(uintptr(descriptor), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return socket{}, err
	}
	file := os.NewFile(uintptr(twin), "socket")
	defer file.Close()
	conn, err := net.FileConn(file)
	if err != nil {
		return socket{}, err
	}
	if peer := conn.RemoteAddr(); peer == nil || !slices.Contains([]string{"tcp", "unix"}, peer.Network()) {
		conn.Close()
		return socket{}, errNotStream
	}
	return socket{conn, conn.(interface{ CloseWrite() error }).CloseWrite}, nil
}
