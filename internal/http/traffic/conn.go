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

// serverBuffer is the size of the pieces in which net/http starts a reply.
const serverBuffer = 4 << 10

// conn ends when its client stops taking a reply.
type conn struct {
	net.Conn
	timeout time.Duration
	closed  func()
	// held is set during SendWhole, and keeps the reply's start until the rest comes.
	held *[]byte
}

type connKey struct{}

// WithConn is an http.Server's ConnContext, which SendWhole needs.
func WithConn(ctx context.Context, c net.Conn) context.Context {
	return context.WithValue(ctx, connKey{}, c)
}

var starts = sync.Pool{New: func() any { return new(make([]byte, 0, serverBuffer)) }}

// SendWhole writes a body whose Content-Length is set. Left to itself, net/http
// sends the first 4 KiB apart, which costs both sides a system call and a wake-up.
func SendWhole(w http.ResponseWriter, r *http.Request, body []byte) {
	c, ok := r.Context().Value(connKey{}).(*conn)
	// A request's body may be read meanwhile, which can write "100 Continue".
	if !ok || len(body) < serverBuffer || r.ContentLength != 0 {
		_, _ = w.Write(body) // a client that left needs no answer
		return
	}
	c.held, _ = starts.Get().(*[]byte)
	defer c.release()
	_, _ = w.Write(body)
	_ = http.NewResponseController(w).Flush()
}

func (c *conn) release() {
	held := c.held
	if c.held = nil; len(*held) > 0 && c.send(net.Buffers{*held}) != nil {
		c.Close() // net/http believes that this was sent
	}
	*held = (*held)[:0]
	starts.Put(held)
}

func (c *conn) Write(data []byte) (int, error) {
	pieces := net.Buffers{data}
	if c.held != nil {
		if len(*c.held)+len(data) <= serverBuffer {
			*c.held = append(*c.held, data...)
			return len(data), nil
		}
		pieces, *c.held = net.Buffers{*c.held, data}, (*c.held)[:0]
	}
	if err := c.send(pieces); err != nil {
		return 0, err
	}
	return len(data), nil
}

func (c *conn) send(pieces net.Buffers) error {
	for {
		_ = c.SetWriteDeadline(time.Now().Add(c.timeout)) // on a closed connection the write fails anyway
		if n, err := pieces.WriteTo(c.Conn); n < leastProgress || !errors.Is(err, os.ErrDeadlineExceeded) {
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
