package postgres

import (
	"context"
	"errors"
	"net"
	"time"
)

// dialer makes connections whose errors can be told from those of any other:
// a client's, a mail server's.
type dialer struct{}

func (d dialer) Dial(network, address string) (net.Conn, error) {
	return d.DialTimeout(network, address, connectTimeout)
}

func (d dialer) DialTimeout(network, address string, timeout time.Duration) (net.Conn, error) {
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	return d.DialContext(ctx, network, address)
}

func (dialer) DialContext(ctx context.Context, network, address string) (net.Conn, error) {
	conn, err := new(net.Dialer).DialContext(ctx, network, address)
	if err != nil {
		return nil, err
	}
	return markedConn{conn}, nil
}

type markedConn struct{ net.Conn }

// databaseAddr marks an error without wrapping it, since the driver checks its type.
type databaseAddr struct{ net.Addr }

func (c markedConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	return n, c.mark(err)
}

func (c markedConn) Write(p []byte) (int, error) {
	n, err := c.Conn.Write(p)
	return n, c.mark(err)
}

func (c markedConn) mark(err error) error {
	if failed, ok := errors.AsType[*net.OpError](err); ok {
		failed.Addr = databaseAddr{c.RemoteAddr()}
	}
	return err
}

func brokenConnection(err error) bool {
	failed, ok := errors.AsType[*net.OpError](err)
	if ok {
		_, ok = failed.Addr.(databaseAddr)
	}
	return ok
}
