package traffic

import (
	"io"
	"net"
	"sync"
	"time"
)

const (
	refusal = "HTTP/1.1 503 Service Unavailable\r\nRetry-After: 1\r\nConnection: close\r\nContent-Type: text/plain\r\n\r\n" +
		"The server has as many connections as it takes (--max-connections). Try again.\n"
	maxRefusals    = 256
	refusalTimeout = time.Second
)

// Listener refuses connections beyond the limit, and closes those that stop reading their reply.
type Listener struct {
	net.Listener
	timeout        time.Duration
	open, refusing chan struct{}
}

// Listen applies the limits to a listener.
func (l Limits) Listen(inner net.Listener) *Listener {
	return &Listener{inner, l.Timeout, make(chan struct{}, l.Connections), make(chan struct{}, maxRefusals)}
}

// Open counts the connections.
func (l *Listener) Open() int { return len(l.open) }

// Accept returns the next connection for which there is room.
func (l *Listener) Accept() (net.Conn, error) {
	for {
		accepted, err := l.Listener.Accept()
		if err != nil {
			return nil, err
		}
		select {
		case l.open <- struct{}{}:
			return &conn{Conn: accepted, timeout: l.timeout, closed: sync.OnceFunc(func() { <-l.open })}, nil
		default:
			l.refusing <- struct{}{}
			go l.refuse(&conn{Conn: accepted, timeout: refusalTimeout, closed: func() { <-l.refusing }})
		}
	}
}

// refuse reads before it answers and before it closes, or the client would take
// the answer for a stray one, or lose it to a reset.
func (l *Listener) refuse(c *conn) {
	defer c.Close()
	_ = c.SetReadDeadline(time.Now().Add(refusalTimeout))
	_, _ = c.Read(make([]byte, 1))
	if _, err := io.WriteString(c, refusal); err == nil && c.CloseWrite() == nil {
		_, _ = io.Copy(io.Discard, c)
	}
}
