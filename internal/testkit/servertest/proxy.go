package servertest

import (
	"io"
	"net"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

// Proxy stands for a network that fails. It listens on loopback until the test ends.
type Proxy struct {
	Address string // host and port

	mu              sync.Mutex
	network, target string
	open            map[net.Conn]bool // true while it passes data
}

// NewProxy leads nowhere until To is called.
func NewProxy(t testing.TB) *Proxy {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	p := &Proxy{Address: listener.Addr().String(), open: map[net.Conn]bool{}}
	t.Cleanup(func() { listener.Close(); p.Down() })
	go func() {
		for conn, err := listener.Accept(); err == nil; conn, err = listener.Accept() {
			go p.relay(conn)
		}
	}()
	return p
}

// To says where new connections lead.
func (p *Proxy) To(network, target string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.network, p.target = network, target
}

// Cut breaks the connections that are open.
func (p *Proxy) Cut() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for conn := range p.open {
		conn.Close()
	}
}

// Down is Cut, and also hangs up on new connections until the function returned is called.
func (p *Proxy) Down() (up func()) {
	p.mu.Lock()
	network, target := p.network, p.target
	p.network = ""
	p.mu.Unlock()
	p.Cut()
	return func() { p.To(network, target) }
}

// Hang makes the open connections swallow all that is sent, as if the machine behind them had vanished.
func (p *Proxy) Hang() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for conn := range p.open {
		p.open[conn] = false
	}
}

func (p *Proxy) passes(near net.Conn) bool {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.open[near]
}

// link writes to one end of a connection, unless that hangs.
type link struct {
	proxy    *Proxy
	near, to net.Conn
}

func (l link) Write(data []byte) (int, error) {
	if !l.proxy.passes(l.near) {
		return len(data), nil
	}
	return l.to.Write(data)
}

func (p *Proxy) relay(near net.Conn) {
	p.mu.Lock()
	network, target := p.network, p.target
	p.open[near] = true
	p.mu.Unlock()
	defer p.forget(near)
	if network == "" {
		return
	}
	far, err := net.Dial(network, target)
	if err != nil {
		return
	}
	left := make(chan struct{})
	go func() { _, _ = io.Copy(link{p, near, far}, near); far.Close(); close(left) }()
	if _, _ = io.Copy(link{p, near, near}, far); !p.passes(near) {
		<-left
	}
}

func (p *Proxy) forget(conn net.Conn) {
	p.mu.Lock()
	defer p.mu.Unlock()
	delete(p.open, conn)
	conn.Close()
}
