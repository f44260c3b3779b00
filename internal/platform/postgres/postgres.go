// Package postgres connects to PostgreSQL, migrates it, offers locks and
// notifications on it, and runs a private server for those who have none.
package postgres

import (
	"cmp"
	"context"
	"database/sql"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"github.com/pressly/goose/v3"
)

const (
	poolSize       = 24
	idleTime       = time.Minute // behind a pooler, an idle connection is one that another process cannot have
	connectTimeout = 10 * time.Second
)

// errAddress quotes nothing, because a parser's error may hold the password.
var errAddress = errors.New("the database address is malformed: write postgres://USER:PASSWORD@HOST:PORT/NAME, " +
	"percent-encode special characters, and check its parameters and the PG* variables")

// Open connects to a UTF-8 database through a bounded pool.
// Without sslmode it uses TLS if the server offers it.
func Open(ctx context.Context, url string) (*sqlx.DB, error) {
	db, err := pool(url)
	if err != nil {
		return nil, err
	}
	if err := checkEncoding(ctx, db); err != nil {
		db.Close()
		cfg, _ := pq.NewConfig(withDefaults(url))
		return nil, fmt.Errorf("open database %q at %s: %w", cmp.Or(cfg.Database, cfg.User), cfg.Host, err)
	}
	return db, nil
}

func pool(url string) (*sqlx.DB, error) {
	cfg, err := pq.NewConfig(withDefaults(url))
	if err != nil {
		return nil, errAddress
	}
	cfg.ConnectTimeout = cmp.Or(cfg.ConnectTimeout, connectTimeout)
	dial, err := pq.NewConnectorConfig(cfg)
	if err != nil {
		return nil, errAddress
	}
	history := newHistory()
	dial.Dialer(dialer{history})
	return newPool(quietConnector{dial, history}), nil
}

// Sibling is a second pool on the database of db. It connects on first use, so it
// does not fail during an outage. A failover that either pool meets ends both.
func Sibling(db *sqlx.DB) (*sqlx.DB, error) {
	c, opened := db.Driver().(*connector)
	if !opened {
		return nil, errors.New("a second pool needs a first from postgres.Open")
	}
	return newPool(c.quietConnector), nil
}

func newPool(dial quietConnector) *sqlx.DB {
	db := sqlx.NewDb(sql.OpenDB(&connector{dial, newLocker(dial)}), "postgres")
	db.SetMaxOpenConns(poolSize)
	db.SetMaxIdleConns(poolSize)
	db.SetConnMaxIdleTime(idleTime)
	return db
}

func checkEncoding(ctx context.Context, db *sqlx.DB) error {
	var encoding string
	if err := db.GetContext(ctx, &encoding, `SHOW server_encoding`); err != nil {
		return err
	}
	if encoding != "UTF8" {
		return fmt.Errorf("its encoding is %s, and UTF8 is needed: create one with `createdb -E UTF8 -T template0`", encoding)
	}
	return nil
}

// withDefaults replaces the driver's sslmode=require by libpq's default.
func withDefaults(address string) string {
	if os.Getenv("PGSSLMODE") != "" || strings.Contains(address, "sslmode") || strings.Contains(address, "sslrootcert") {
		return address
	}
	u, err := url.Parse(address)
	if err != nil || u.Scheme == "" {
		if strings.Contains(address, "://") {
			return address
		}
		return "sslmode=prefer " + address
	}
	u.RawQuery = strings.TrimPrefix(u.RawQuery+"&sslmode=prefer", "&")
	return u.String()
}

// InTx commits what work does, or rolls it back on an error or a panic.
func InTx(ctx context.Context, db *sqlx.DB, work func(tx *sqlx.Tx) error) error {
	tx, err := db.BeginTxx(ctx, nil)
	if err != nil {
		return err
	}
	defer func() { _ = tx.Rollback() }()
	if err := work(tx); err != nil {
		return err
	}
	return tx.Commit()
}

// Storable drops from text what a text column refuses: NUL and invalid UTF-8.
func Storable(text string) string {
	return strings.ToValidUTF8(strings.ReplaceAll(text, "\x00", ""), "\uFFFD")
}

//go:embed migrations/*.sql
var migrations embed.FS

// Migrate brings the ordinary tables up to date. Several processes may call
// it at once.
func Migrate(ctx context.Context, db *sqlx.DB) error {
	// goose's own lock would come too late: it creates its table first.
	lock, err := Lock(ctx, db, "migrate")
	if err != nil {
		return err
	}
	defer lock.Release()
	provider, err := newProvider(db)
	if err == nil {
		_, err = provider.Up(ctx)
	}
	if err != nil {
		return fmt.Errorf("migrate the database: %w", err)
	}
	return nil
}

func newProvider(db *sqlx.DB) (*goose.Provider, error) {
	files, err := fs.Sub(migrations, "migrations")
	if err != nil {
		return nil, err
	}
	return goose.NewProvider(goose.DialectPostgres, db.DB, files)
}

// AddRow takes the values of one row.
type AddRow = func(values ...any) error

// CopyFrom inserts in bulk the rows that fill adds. into is a quoted table, with
// its columns in brackets or without.
func CopyFrom(ctx context.Context, tx *sqlx.Tx, into string, fill func(AddRow) error) error {
	statement, err := tx.PrepareContext(ctx, `COPY `+into+` FROM STDIN`)
	if err != nil {
		return err
	}
	defer statement.Close()
	add := func(values ...any) error {
		_, err := statement.ExecContext(ctx, values...)
		return err
	}
	if err := fill(add); err != nil {
		return err
	}
	return add() // with no values, it ends the copy
}

// Copy is CopyFrom for rows that are at hand.
func Copy(ctx context.Context, tx *sqlx.Tx, into string, rows [][]any) error {
	return CopyFrom(ctx, tx, into, func(add AddRow) (err error) {
		for i := 0; i < len(rows) && err == nil; i++ {
			err = add(rows[i]...)
		}
		return err
	})
}
