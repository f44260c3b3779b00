package postgres

import (
	"context"
	"database/sql/driver"
	"errors"
	"time"
)

const (
	maxStatements = 100 // on each connection
	// statementLife bounds how long a plan made for a small table serves a grown one.
	statementLife = 10 * time.Second
)

// preparingConn keeps the statements that take arguments. The driver would have
// each parsed and planned on every use, in a round trip of its own.
type preparingConn struct {
	fullConn
	kept map[string]*statement
}

type statement struct {
	preparedStatement
	expires time.Time
}

type preparedStatement interface {
	driver.Stmt
	driver.StmtExecContext
	driver.StmtQueryContext
}

func (c preparingConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
	if len(args) == 0 { // it may hold several statements
		return c.fullConn.ExecContext(ctx, query, args)
	}
	s, err := c.prepared(ctx, query)
	if err != nil {
		return nil, err
	}
	result, err := s.ExecContext(ctx, args)
	return result, s.expireOn(err)
}

func (c preparingConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
	if len(args) == 0 {
		return c.fullConn.QueryContext(ctx, query, args)
	}
	s, err := c.prepared(ctx, query)
	if err != nil {
		return nil, err
	}
	rows, err := s.QueryContext(ctx, args)
	return rows, s.expireOn(err)
}

// expireOn keeps a statement whose table has changed shape from failing twice.
func (s *statement) expireOn(err error) error {
	if err != nil {
		s.expires = time.Time{}
	}
	return err
}

func (c preparingConn) prepared(ctx context.Context, query string) (*statement, error) {
	now := time.Now()
	if s := c.kept[query]; s != nil && now.Before(s.expires) {
		return s, nil
	}
	if err := c.makeRoom(query); err != nil {
		return nil, err
	}
	made, err := c.PrepareContext(ctx, query)
	if err != nil {
		return nil, err
	}
	full, ok := made.(preparedStatement)
	if !ok {
		return nil, errors.Join(errors.New("a COPY takes no arguments"), made.Close())
	}
	c.kept[query] = &statement{full, now.Add(statementLife)}
	return c.kept[query], nil
}

// makeRoom closes the query's expired statement or, if need be, the oldest.
func (c preparingConn) makeRoom(query string) error {
	if c.kept[query] == nil && len(c.kept) == maxStatements {
		for other, s := range c.kept {
			if c.kept[query] == nil || s.expires.Before(c.kept[query].expires) {
				query = other
			}
		}
	}
	s := c.kept[query]
	if s == nil {
		return nil
	}
	delete(c.kept, query)
	return s.Close()
}
