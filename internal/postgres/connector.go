package postgres

import (
	"context"
	"database/sql/driver"

	"github.com/lib/pq"
)

// connector is its pool's driver too, so that the lock helpers can reach the
// locker from the pool alone.
type connector struct {
	quietConnector
	locks *locker
}

func (c *connector) Driver() driver.Driver                 { return c }
func (c *connector) Open(name string) (driver.Conn, error) { return c.Connector.Driver().Open(name) }
func (c *connector) Close() error                          { return c.locks.sessions.Close() }

type quietConnector struct{ *pq.Connector }

func (c quietConnector) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := c.Connector.Connect(ctx)
	if full, ok := conn.(fullConn); ok && err == nil {
		return quietConn{full}, nil
	}
	return conn, err
}

// fullConn is all that database/sql looks for in a connection.
type fullConn interface {
	driver.Conn
	driver.ConnBeginTx
	driver.ConnPrepareContext
	driver.ExecerContext
	driver.QueryerContext
	driver.NamedValueChecker
	driver.Pinger
	driver.SessionResetter
	driver.Validator
}

// quietConn closes without error when the server has already hung up, so that
// a restart long ago does not fail a clean shutdown.
type quietConn struct{ fullConn }

func (c quietConn) Close() error {
	if err := c.fullConn.Close(); !Transient(err) {
		return err
	}
	return nil
}
