package catalog

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/jmoiron/sqlx"

	"pressmark/commands"
	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
	"pressmark/internal/http/idempotency"
	"pressmark/internal/platform/credentials"
	"pressmark/internal/platform/postgres"
)

// Profiles keeps users' profiles in ordinary tables, as they hold names and
// addresses. Its queries are here too, since there is no read model.
type Profiles struct{ DB *sqlx.DB }

// Resolve reads an address for the caller. "me" makes their profile if need
// be, and another's profile is refused to all but administrators.
func (p Profiles) Resolve(ctx context.Context, qname string) (record.ID, error) {
	caller := access.CallerOf(ctx)
	if qname == record.Me {
		if err := record.CheckHasProfile(caller); err != nil {
			return "", err
		}
		return p.idOf(ctx, caller)
	}
	id, err := record.ParseAddress(qname)
	if err != nil || id.Type() != record.Profile {
		return id, err
	}
	return id, p.checkOwner(ctx, caller, id)
}

func (p Profiles) checkOwner(ctx context.Context, caller access.Caller, id record.ID) error {
	var owner string
	if err := p.DB.GetContext(ctx, &owner, `SELECT coalesce(max(account), '') FROM profiles WHERE id = $1`, id); err != nil {
		return err
	}
	return record.CheckOwner(caller, owner)
}

// idOf creates the profile if need be. It gives a key without a user a profile too, so that logs can name it.
func (p Profiles) idOf(ctx context.Context, caller access.Caller) (id record.ID, err error) {
	account := cmp.Or(caller.User, fmt.Sprintf("key:%d", caller.Key))
	for {
		if err = p.DB.GetContext(ctx, &id, `SELECT id FROM profiles WHERE account = $1`, account); !errors.Is(err, sql.ErrNoRows) {
			return id, err
		}
		if err := postgres.InTx(ctx, p.DB, func(tx *sqlx.Tx) error { return createProfile(ctx, tx, account) }); err != nil {
			return "", fmt.Errorf("make the profile of %s: %w", account, err)
		}
	}
}

// createProfile does nothing if the account or the id was taken meanwhile.
func createProfile(ctx context.Context, tx *sqlx.Tx, account string) error {
	user, err := credentials.Store{DB: tx}.User(ctx, account)
	if err != nil && !fault.Is(err, fault.NotFound) {
		return err
	}
	id := record.Prefix("U0ES").ID(100_000_000 + rand.Int64N(900_000_000))
	err = tx.GetContext(ctx, &id, `INSERT INTO profiles VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING id`, id, account)
	if errors.Is(err, sql.ErrNoRows) {
		return nil
	}
	if err != nil {
		return err
	}
	_, err = reviseProfile(ctx, tx, id, func(_ record.Record, g *rdf.Graph) (*record.Revised, error) {
		*g = *record.NewProfile(id, account, cmp.Or(user.Fullname, account), user.Email, commands.Now())
		return &record.Revised{By: id, Message: record.Message{}.Or(false)}, nil
	})
	return err
}

func (p Profiles) revise(ctx context.Context, id record.ID, change mutation) (result Saved, err error) {
	err = postgres.InTx(ctx, p.DB, func(tx *sqlx.Tx) error {
		// The row stays locked until the commit, which serialises saves.
		if _, err := tx.ExecContext(ctx, `INSERT INTO profiles VALUES ($1) ON CONFLICT (id) DO UPDATE SET id = excluded.id`, id); err != nil {
			return err
		}
		result, err = reviseProfileOnce(ctx, tx, id, change)
		return err
	})
	return result, err
}

// reviseProfileOnce saves its result for an idempotent retry, as there is no event to find.
func reviseProfileOnce(ctx context.Context, tx *sqlx.Tx, id record.ID, change mutation) (Saved, error) {
	attempt := idempotency.From(ctx)
	if attempt == nil {
		return reviseProfile(ctx, tx, id, change)
	}
	var note struct {
		Revision string
		Created  bool
	}
	if found, err := attempt.LoadResult(ctx, tx, string(id), &note); err != nil {
		return Saved{}, err
	} else if found {
		version, err := profileAt(ctx, tx, id, note.Revision)
		return Saved{Revision: note.Revision, Created: note.Created, Turtle: version.Turtle}, err
	}
	result, err := reviseProfile(ctx, tx, id, change)
	if err != nil || result.Turtle == nil {
		return result, err
	}
	note.Revision, note.Created = result.Revision, result.Created
	return result, attempt.SaveResult(ctx, tx, string(id), note)
}

func reviseProfile(ctx context.Context, tx *sqlx.Tx, id record.ID, change mutation) (Saved, error) {
	now, g, err := loadProfile(ctx, tx, id)
	if err != nil {
		return Saved{}, err
	}
	next, result, err := change.apply(id, now, g)
	if next == nil {
		return result, err
	}
	_, err = tx.ExecContext(ctx, `INSERT INTO profile_revisions VALUES ($1, DEFAULT, $2, $3, $4, $5, $6, $7, $8, $9)`,
		id, next.Revision, commands.Now(), next.By, next.Message.Text, next.Message.Lang, next.Digest, next.Imported, result.Turtle)
	return result, err
}

func loadProfile(ctx context.Context, tx *sqlx.Tx, id record.ID) (now record.Record, g *rdf.Graph, err error) {
	var history []record.Revised
	err = tx.SelectContext(ctx, &history, `SELECT revision, digest, imported FROM profile_revisions WHERE profile = $1 ORDER BY number`, id)
	if err != nil || len(history) == 0 {
		return now, rdf.NewGraph(), err
	}
	for _, e := range history {
		now = record.Evolve(now, e)
	}
	version, err := profileAt(ctx, tx, id, "")
	if err == nil {
		g, err = record.Parse(version.Turtle)
	}
	return now, g, err
}

// At is a profile at a revision; with none, at the last.
func (p Profiles) At(ctx context.Context, id record.ID, revision string) (record.Version, error) {
	return profileAt(ctx, p.DB, id, revision)
}

func profileAt(ctx context.Context, db sqlx.QueryerContext, id record.ID, revision string) (v record.Version, err error) {
	err = sqlx.GetContext(ctx, db, &v, `
		SELECT revision, revised AS date, turtle FROM profile_revisions
		WHERE profile = $1 AND $2 IN ('', revision) ORDER BY number DESC LIMIT 1`, id, revision)
	switch {
	case !errors.Is(err, sql.ErrNoRows):
		return v, err
	case revision != "":
		return v, record.ErrNoRevision(id, revision)
	}
	return v, record.ErrNoSuch(id)
}

// Revisions lists a profile's saves, newest first.
func (p Profiles) Revisions(ctx context.Context, id record.ID) (revisions []record.Revision, err error) {
	err = p.DB.SelectContext(ctx, &revisions, `
		SELECT revision AS id, revised AS date, author AS by, message AS "message.text", lang AS "message.lang"
		FROM profile_revisions WHERE profile = $1 ORDER BY number DESC`, id)
	if err == nil && len(revisions) == 0 {
		return nil, record.ErrNoSuch(id)
	}
	return revisions, err
}
