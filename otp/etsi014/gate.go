package etsi014

import (
	"net"
	"slices"
	"sync"
)

// A gate bounds the connections of a server. Each is a stranger until it makes a request as the application.
// A newcomer is never turned away, since it may be the application: a stranger is closed to make room for it.
// The zero value is an open gate with no connections.
type gate struct {
	mutex     sync.Mutex
	strangers []stranger // the oldest first
	admitted  map[net.Conn]bool
	isShut    bool
}

type stranger struct {
	net.Conn
	host string
}

// arrive records a new connection.
func (g *gate) arrive(conn net.Conn) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if g.isShut {
		conn.Close()
		return
	}
	host, _, _ := net.SplitHostPort(conn.RemoteAddr().String())
	g.strangers = append(g.strangers, stranger{conn, host})
	if len(g.strangers) > maxStrangers {
		oldest := g.oldestOfBusiestHost()
		g.forget(oldest)
		oldest.Close()
	}
}

// oldestOfBusiestHost chooses so that a flood from one host displaces only that host's connections.
func (g *gate) oldestOfBusiestHost() net.Conn {
	counts := map[string]int{}
	for _, s := range g.strangers {
		counts[s.host]++
	}
	return slices.MaxFunc(g.strangers, func(a, b stranger) int { return counts[a.host] - counts[b.host] }).Conn
}

// forget reports whether a connection was a stranger.
func (g *gate) forget(conn net.Conn) bool {
	before := len(g.strangers)
	g.strangers = slices.DeleteFunc(g.strangers, func(s stranger) bool { return s.Conn == conn })
	return len(g.strangers) < before
}

// admit reports whether a connection of the application may be served. From then on, the gate never closes it.
func (g *gate) admit(conn net.Conn) bool {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	if !g.admitted[conn] && len(g.admitted) < maxAdmitted && g.forget(conn) {
		if g.admitted == nil {
			g.admitted = map[net.Conn]bool{}
		}
		g.admitted[conn] = true
	}
	return g.admitted[conn]
}

// leave records that a connection has ended.
func (g *gate) leave(conn net.Conn) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.forget(conn)
	delete(g.admitted, conn)
}

// shut closes every stranger, now and later, so that none can delay the server's end.
func (g *gate) shut() {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	for _, s := range g.strangers {
		s.Close()
	}
	g.strangers, g.isShut = nil, true
}
