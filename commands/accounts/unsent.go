package accounts

import (
	"context"
	"database/sql"
	"errors"
	"net/url"
	"time"
)

const unsentLife = 24 * time.Hour

// UnsentForm is what a user typed into a form of the site after their login had ended.
type UnsentForm struct {
	// Page is the address that showed the form, and Action the one that it was sent to.
	Page, Action string
	Fields       url.Values
}

// KeepUnsent keeps one form for each user and page, for a day. It keeps none for an erased user.
func (s *Service) KeepUnsent(ctx context.Context, username string, f UnsentForm) error {
	if _, err := s.DB.ExecContext(ctx, `DELETE FROM unsent_forms WHERE expires < now()`); err != nil {
		return err
	}
	_, err := s.DB.ExecContext(ctx, `
		INSERT INTO unsent_forms SELECT username, $2, $3, $4, now() + make_interval(secs => $5) FROM users WHERE username = $1
		ON CONFLICT (username, page) DO UPDATE SET action = excluded.action, fields = excluded.fields, expires = excluded.expires`,
		username, f.Page, f.Action, f.Fields.Encode(), unsentLife.Seconds())
	return err
}

// TakeUnsent returns the form that is kept for a user and a page, and forgets it. Without one, Fields is nil.
func (s *Service) TakeUnsent(ctx context.Context, username, page string) (f UnsentForm, err error) {
	var fields string
	err = s.DB.QueryRowContext(ctx, `DELETE FROM unsent_forms WHERE username = $1 AND page = $2 AND expires > now() RETURNING page, action, fields`,
		username, page).Scan(&f.Page, &f.Action, &fields)
	if errors.Is(err, sql.ErrNoRows) {
		return f, nil
	} else if err != nil {
		return f, err
	}
	f.Fields, err = url.ParseQuery(fields)
	return f, err
}

// FormSecret signs the keys of the site's forms.
func (s *Service) FormSecret(ctx context.Context) (secret []byte, err error) {
	if known := s.formSecret.Load(); known != nil {
		return *known, nil
	}
	if secret, err = s.credentials().SigningKey(ctx, "forms"); err == nil {
		s.formSecret.Store(&secret)
	}
	return secret, err
}
