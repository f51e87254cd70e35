//go:build cgo

package main

import (
	"os"

	"golang.org/x/sys/windows"
)

// duplicate reads and writes the socket as an overlapped file, since net.FileConn fails under Wine.
func duplicate(descriptor int64) (socket, error) {
	original := windows.Handle(descriptor)
	var info windows.WSAProtocolInfo
	if err := windows.WSADuplicateSocket(original, windows.GetCurrentProcessId(), &info); err != nil {
		return socket{}, err
	}
	const fromInfo = -1
	const flags = windows.WSA_FLAG_OVERLAPPED | windows.WSA_FLAG_NO_HANDLE_INHERIT
	twin, err := windows.WSASocket(fromInfo, fromInfo, fromInfo, &info, 0, flags)
	if err != nil {
		return socket{}, err
	}
	if _, err := windows.Getpeername(twin); err != nil || info.SocketType != windows.SOCK_STREAM {
		windows.Closesocket(twin)
		return socket{}, errNotStream
	}
	windows.SetsockoptInt(twin, windows.IPPROTO_TCP, windows.TCP_NODELAY, 1) // which a Unix socket refuses

	file := os.NewFile(uintptr(twin), "socket")
	raw, err := file.SyscallConn()
	if err != nil {
		file.Close()
		return socket{}, err
	}
	shutDown := func() error { // through Control, which does nothing once the file is closed
		return raw.Control(func(handle uintptr) { windows.Shutdown(windows.Handle(handle), windows.SHUT_WR) })
	}
	return socket{file, shutDown}, nil
}
