package servertest

import (
	"context"
	"fmt"
	"net"
)

// dialLoopback refuses any other host before its name is looked up. A server
// with --public-url redirects to a name that is not its own.
func dialLoopback(ctx context.Context, network, address string) (net.Conn, error) {
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return nil, err
	}
	if host != "localhost" && !net.ParseIP(host).IsLoopback() {
		return nil, fmt.Errorf("tests stay on loopback, and %s is not", host)
	}
	return new(net.Dialer).DialContext(ctx, network, address)
}
