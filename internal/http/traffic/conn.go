package traffic

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"sync"
	"time"
)

// serverBuffer is the size of the chunks in which net/http starts a reply.
const serverBuffer = 4 << 10

// conn times out when its client stops reading a reply.
type conn struct {
	net.Conn
	timeout time.Duration
	closed  func()
	// pending is set during SendWhole, and buffers the reply's start until the rest comes.
	pending *[]byte
}

type connKey struct{}

// WithConn is an http.Server's ConnContext, which SendWhole needs.
func WithConn(ctx context.Context, c net.Conn) context.Context {
	return context.WithValue(ctx, connKey{}, c)
}

var bufferPool = sync.Pool{New: func() any { return new(make([]byte, 0, serverBuffer)) }}

// SendWhole writes a body whose Content-Length is set. Left to itself, net/http
// sends the first 4 KiB separately, which costs both sides a system call and a wake-up.
func SendWhole(w http.ResponseWriter, r *http.Request, body []byte) {
	c, ok := r.Context().Value(connKey{}).(*conn)
	// A request's body may be read meanwhile, which can write "100 Continue".
	if !ok || len(body) < serverBuffer || r.ContentLength != 0 {
		_, _ = w.Write(body) // a client that left needs no answer
		return
	}
	c.pending, _ = bufferPool.Get().(*[]byte)
	defer c.flushPending()
	_, _ = w.Write(body)
	_ = http.NewResponseController(w).Flush()
}

func (c *conn) flushPending() {
	pending := c.pending
	if c.pending = nil; len(*pending) > 0 && c.send(net.Buffers{*pending}) != nil {
		c.Close() // net/http believes that this was sent
	}
	*pending = (*pending)[:0]
	bufferPool.Put(pending)
}

func (c *conn) Write(data []byte) (int, error) {
	chunks := net.Buffers{data}
	if c.pending != nil {
		if len(*c.pending)+len(data) <= serverBuffer {
			*c.pending = append(*c.pending, data...)
			return len(data), nil
		}
		chunks, *c.pending = net.Buffers{*c.pending, data}, (*c.pending)[:0]
	}
	if err := c.send(chunks); err != nil {
		return 0, err
	}
	return len(data), nil
}

func (c *conn) send(chunks net.Buffers) error {
	for {
		_ = c.SetWriteDeadline(time.Now().Add(c.timeout)) // on a closed connection the write fails anyway
		if n, err := chunks.WriteTo(c.Conn); n < minProgress || !errors.Is(err, os.ErrDeadlineExceeded) {
			return err
		}
	}
}

// CloseWrite lets net/http deliver a refusal to a client that is still sending.
func (c *conn) CloseWrite() error {
	if tcp, ok := c.Conn.(*net.TCPConn); ok {
		return tcp.CloseWrite()
	}
	return nil
}

func (c *conn) Close() error {
	defer c.closed()
	return c.Conn.Close()
}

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
