package backup

import (
	"archive/zip"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/jmoiron/sqlx"
	"golang.org/x/sync/errgroup"

	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/eventlog"
	"pressmark/internal/platform/eventlog/pglog"
	"pressmark/internal/platform/postgres"
)

// parallelPuts overlaps the flushes of a store that makes each blob durable.
const parallelPuts = 8

// Target is storage to restore to.
type Target struct {
	Storage
	// KeepLog says that the log and the blobs have outlived their database, and
	// may go on beyond the backup.
	KeepLog bool
}

type restorer struct {
	Target
	file      *File
	tx        *sqlx.Tx
	positions positionMap
	rows      int
}

// Restore loads the file through a transaction on a migrated database without
// rows. Unless that commits, all that is left is blobs that nothing names and,
// in another store, the start of the log. A retry resumes from both.
func (f *File) Restore(ctx context.Context, tx *sqlx.Tx, to Target) error {
	r := &restorer{Target: to, file: f, tx: tx}
	tables, err := listTables(ctx, tx)
	if err != nil {
		return err
	}
	if err := r.lockEmptyTables(ctx, tables); err != nil {
		return err
	}
	// A backup may hold usernames that differ only in case, which a trigger would skip.
	if _, err := tx.ExecContext(ctx, `SET LOCAL pressmark.restoring = 'on'`); err != nil {
		return err
	}
	if err := f.checkColumns(tables); err != nil {
		return err
	}
	if err := r.events(ctx); err != nil {
		return fmt.Errorf("restore the log: %w", err)
	}
	for _, t := range tables {
		if saved, found := findTable(f.Tables, t.Name); found {
			if err := r.table(ctx, saved); err != nil {
				return fmt.Errorf("restore the table %s: %w", t.Name, err)
			}
		}
	}
	if err := r.blobs(ctx); err != nil {
		return err
	}
	return setSequences(ctx, tx, f.Sequences)
}

// lockEmptyTables keeps out a server that starts meanwhile. It checks before it locks, so
// as not to block one that is running.
func (r *restorer) lockEmptyTables(ctx context.Context, tables []table) error {
	tables = append([]table{{Name: pglog.Table}}, tables...)
	if err := r.requireEmpty(ctx, tables); err != nil {
		return err
	}
	for _, t := range tables {
		if _, err := r.tx.ExecContext(ctx, `LOCK TABLE `+t.quoted()+` IN EXCLUSIVE MODE`); err != nil {
			return err
		}
	}
	return r.requireEmpty(ctx, tables)
}

func (r *restorer) requireEmpty(ctx context.Context, tables []table) error {
	for _, t := range tables {
		var used bool
		if err := r.tx.GetContext(ctx, &used, `SELECT EXISTS (SELECT FROM `+t.quoted()+`)`); err != nil {
			return err
		}
		if used {
			return fmt.Errorf("the database is in use (its table %s has rows), and a restore overwrites nothing: "+
				"give a new data folder or an empty database, on which no server has run", t.Name)
		}
	}
	return nil
}

// checkColumns refuses a backup with a column that the database lacks.
func (f *File) checkColumns(tables []table) error {
	for _, saved := range f.Tables {
		here, _ := findTable(tables, saved.Name)
		for _, column := range saved.Columns {
			if !slices.Contains(here.Columns, column) {
				return fmt.Errorf("the backup has %s.%s, and this database has not: restore it with the release that made it or, "+
					"if the table is not Pressmark's, create it first", saved.Name, column)
			}
		}
	}
	return nil
}

func (r *restorer) table(ctx context.Context, t table) error {
	position := slices.Index(t.Columns, positionColumns[t.Name])
	return inBatches(r.file, tableEntry(t.Name), func(rows [][]any) error {
		for _, row := range rows {
			if len(row) != len(t.Columns) {
				return fmt.Errorf("a row has %d values for %d columns", len(row), len(t.Columns))
			}
			if position >= 0 && row[position] != nil {
				old, err := strconv.ParseInt(fmt.Sprint(row[position]), 10, 64)
				if err != nil {
					return err
				}
				row[position] = int64(r.positions.of(eventlog.Position(old)))
			}
		}
		r.rows += len(rows)
		r.Progress("rows", r.rows, r.file.Rows)
		return postgres.Copy(ctx, r.tx, t.quoted()+` (`+t.columnList("")+`)`, rows)
	})
}

func (r *restorer) blobs(ctx context.Context) error {
	group, puts := errgroup.WithContext(ctx)
	group.SetLimit(parallelPuts)
	for i := 0; i < len(r.file.blobs) && puts.Err() == nil; i++ {
		group.Go(func() error { return r.blob(puts, r.file.blobs[i]) })
		r.Progress("blobs", i+1, len(r.file.blobs))
	}
	if err := errors.Join(group.Wait(), ctx.Err()); err != nil {
		return err
	}
	return each(r.file, purgedEntry, func(hash blob.Hash) error {
		if r.probe(ctx, hash) != nil { // bytes that are there may have been uploaded again
			return r.Blobs.Purge(ctx, hash)
		}
		return nil
	})
}

func (r *restorer) probe(ctx context.Context, hash blob.Hash) error {
	content, err := r.Blobs.Open(ctx, hash)
	if err != nil {
		return err
	}
	return content.Close()
}

func (r *restorer) blob(ctx context.Context, entry *zip.File) error {
	if r.KeepLog && errors.Is(r.probe(ctx, hashOf(entry)), blob.ErrPurged) {
		return nil // since the backup
	}
	content, err := entry.Open()
	if err != nil {
		return fmt.Errorf("restore %s: %w", entry.Name, err)
	}
	defer content.Close()
	info, err := r.Blobs.Put(ctx, content)
	if err == nil && info.Hash != hashOf(entry) {
		err = errors.New("the file has changed since it was checked")
	}
	if err != nil {
		return fmt.Errorf("restore %s: %w", entry.Name, err)
	}
	return nil
}
