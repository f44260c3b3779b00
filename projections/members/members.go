// Package members is the read model of who is in which group.
package members

import (
	"context"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"

	"pressmark/domain/access"
	"pressmark/domain/account"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
)

// Name is the model's name and schema.
const Name = "members"

const schema = `
CREATE TABLE members (group_name text, username text, PRIMARY KEY (group_name, username));
CREATE INDEX ON members (username);`

// Model builds the table of members.
func Model() projector.Model {
	return projector.Model{Name: Name, Version: 1, Schema: schema, Handler: projections.Each(apply, account.Events)}
}

func apply(ctx context.Context, s projections.Step) error {
	var groups []access.Group
	switch e := s.Event.(type) {
	case account.Registered:
		groups = e.Groups
	case account.GroupsChanged:
		groups = e.Groups
	default:
		return nil
	}
	return s.Exec(ctx, `
		WITH gone AS (DELETE FROM members WHERE username = $1 AND group_name <> ALL(coalesce($2::text[], '{}')))
		INSERT INTO members SELECT unnest($2::text[]), $1 ON CONFLICT DO NOTHING`, account.UserOf(s.Stream), pq.Array(groups))
}

// Reader queries the model.
type Reader struct{ DB *sqlx.DB }

// In lists the users in any of the groups, by name.
func (r Reader) In(ctx context.Context, groups ...access.Group) (users []string, err error) {
	err = r.DB.SelectContext(ctx, &users, `SELECT DISTINCT username FROM members.members WHERE group_name = ANY($1) ORDER BY 1`, pq.Array(groups))
	return users, err
}
