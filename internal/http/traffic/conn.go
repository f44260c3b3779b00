package traffic

import (
	"context"
	"errors"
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
