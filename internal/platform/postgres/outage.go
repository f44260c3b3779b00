package postgres

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"net"
	"regexp"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/internal/fault"
)

const (
	diskFull        = "53100"
	refusedReadOnly = "25006"

	isReadOnly = `current_setting('transaction_read_only')::boolean`
)

// ErrReadOnly is the cause of an outage in which the database is a standby, or is set to take no writes.
var ErrReadOnly = errors.New("the database is read-only")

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
	return brokenConnection(err) || errors.Is(err, driver.ErrBadConn) || errors.Is(err, sql.ErrConnDone) || err != nil && lastWords.MatchString(err.Error())
}

// lastWords matches the driver's text for the error with which a backend dies between two other messages.
var lastWords = regexp.MustCompile(`pq: (un)?expected [\w ,:]*"\(E\) ErrorResponse"`)

// Outage is fault.OutageOf, and also recognises the driver's own errors.
func Outage(err error) *fault.Outage {
	switch marked := fault.OutageOf(err); {
	case marked != nil || fault.KindOf(err) != fault.Internal:
		return marked
	case pq.As(err, diskFull) != nil:
		return fault.OutOfSpace("The database's disk", err)
	case pq.As(err, refusedReadOnly) != nil:
		return readOnly(fmt.Errorf("%w: %w", ErrReadOnly, err))
	case isConnectionLost(err):
		return unreachable(err)
	}
	return nil
}

func readOnly(cause error) *fault.Outage {
	return &fault.Outage{Kind: fault.Unavailable, Notice: "The database is read-only, so nothing can be changed. Try again later.", Cause: cause}
}

// CheckWritable gives an outage that wraps ErrReadOnly if the database takes no writes.
func CheckWritable(ctx context.Context, db *sqlx.DB) error {
	var refuses bool
	if err := db.GetContext(ctx, &refuses, `SELECT `+isReadOnly); err != nil || !refuses {
		return err
	}
	return readOnly(ErrReadOnly)
}

func unreachable(cause error) *fault.Outage { return fault.Unreachable("The database", cause) }

// MarkOutage returns err as a fault.Outage if it is one, and else unchanged.
func MarkOutage(err error) error {
	if outage := Outage(err); outage != nil && fault.OutageOf(err) == nil {
		return outage
	}
	return err
}
