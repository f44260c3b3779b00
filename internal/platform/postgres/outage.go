package postgres

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"strings"

	"github.com/lib/pq"

	"pressmark/internal/fault"
)

const diskFull = "53100"

// Transient reports whether err comes from a lost connection, a restart or a
// transaction conflict, so that a retry may succeed.
func Transient(err error) bool {
	if e := pq.As(err); e != nil && strings.HasPrefix(string(e.Code), "40") {
		return true
	}
	_, network := errors.AsType[*net.OpError](err)
	return network || isConnectionLost(err) || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

func isConnectionLost(err error) bool {
	if e := pq.As(err); e != nil {
		code := string(e.Code)
		return strings.HasPrefix(code, "08") || strings.HasPrefix(code, "57P") || code == "53300"
	}
	return brokenConnection(err) || errors.Is(err, driver.ErrBadConn) || errors.Is(err, sql.ErrConnDone)
}

// Outage is fault.OutageOf, and also recognises the driver's own errors.
func Outage(err error) *fault.Outage {
	switch marked := fault.OutageOf(err); {
	case marked != nil || fault.KindOf(err) != fault.Internal:
		return marked
	case pq.As(err, diskFull) != nil:
		return fault.OutOfSpace("The database's disk", err)
	case isConnectionLost(err):
		return unreachable(err)
	}
	return nil
}

func unreachable(cause error) *fault.Outage { return fault.Unreachable("The database", cause) }

// MarkOutage returns err as a fault.Outage if it is one, and else unchanged.
func MarkOutage(err error) error {
	if outage := Outage(err); outage != nil && fault.OutageOf(err) == nil {
		return outage
	}
	return err
}
