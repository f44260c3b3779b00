package postgres

import (
	"context"
	"database/sql/driver"
	"errors"
	"time"
)

const (
	maxStatements = 100 // on each connection
	// statementTTL bounds how long a plan made for a small table serves a grown one.
	statementTTL = 10 * time.Second
)

// cachingConn caches prepared statements for queries with arguments. The driver
// would parse and plan each on every use, in a round trip of its own.
type cachingConn struct {
	fullConn
	cache map[string]*statement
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

func (c cachingConn) ExecContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Result, error) {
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

func (c cachingConn) QueryContext(ctx context.Context, query string, args []driver.NamedValue) (driver.Rows, error) {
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

// expireOn keeps a statement whose table has changed its columns from failing twice.
func (s *statement) expireOn(err error) error {
	if err != nil {
		s.expires = time.Time{}
	}
	return err
}

func (c cachingConn) prepared(ctx context.Context, query string) (*statement, error) {
	now := time.Now()
	if s := c.cache[query]; s != nil && now.Before(s.expires) {
		return s, nil
	}
	if err := c.evict(query); err != nil {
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
	c.cache[query] = &statement{full, now.Add(statementTTL)}
	return c.cache[query], nil
}

// evict closes the query's expired statement or, if the cache is full, the oldest.
func (c cachingConn) evict(query string) error {
	if c.cache[query] == nil && len(c.cache) == maxStatements {
		for other, s := range c.cache {
			if c.cache[query] == nil || s.expires.Before(c.cache[query].expires) {
				query = other
			}
		}
	}
	s := c.cache[query]
	if s == nil {
		return nil
	}
	delete(c.cache, query)
	return s.Close()
}
