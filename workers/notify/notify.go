// Package notify mails people when something waits for them or is decided. One
// job finds whom an event concerns, and queues a job for each of them, so that a
// failing address makes nobody else get a second copy.
package notify

import (
	"context"
	"fmt"
	"log/slog"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"

	"pressmark/commands/accounts"
	"pressmark/domain/archive"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/platform/jobs"
	"pressmark/internal/platform/mail"
	"pressmark/internal/platform/projector"
	"pressmark/projections"
	"pressmark/projections/history"
	"pressmark/projections/members"
	"pressmark/projections/publications"
	rightsmodel "pressmark/projections/rights"
)

const (
	notifyJob = "notify"
	mailJob   = "mail"
	// maxEventAge keeps a reactor that starts on an old log from mailing about old events.
	maxEventAge = 7 * 24 * time.Hour
)

// topic is what a mail is about. It is part of a job's key.
type topic string

const (
	toAccept   topic = "accept"
	toModerate topic = "moderate"
	declined   topic = "declined"
	decided    topic = "decided"
	embargoed  topic = "embargoed"
	baked      topic = "baked"
	invitation topic = "invitation"
	reset      topic = "reset"
)

// notice is a job's key. about is a publication's id or, before the
// publications of a declined work or a baked version are found, that work's or version's.
type notice struct {
	topic       topic
	about, user string
}

func (n notice) job(kind string) jobs.Job {
	return jobs.Job{Kind: kind, Key: strings.TrimSpace(string(n.topic) + " " + n.about + " " + n.user)}
}

func noticeOf(key string) notice {
	parts := append(strings.SplitN(key, " ", 3), "", "")
	return notice{topic(parts[0]), parts[1], parts[2]}
}

// Reactor queues a job for each event that people may want to hear of.
func Reactor() projector.Reactor {
	return projector.Reactor{Name: notifyJob, Handler: projections.Each(func(ctx context.Context, s projections.Step) error {
		if n := react(s); n.topic != "" && time.Since(s.Time) < maxEventAge {
			return jobs.Enqueue(ctx, s.Tx, n.job(notifyJob))
		}
		return nil
	}, publication.Events, rights.Events, archive.Events)}
}

func react(s projections.Step) notice {
	n := notice{about: fmt.Sprint(publication.IDOf(s.Stream))}
	switch e := s.Event.(type) {
	case publication.HeldForAcceptance:
		n.topic = toAccept
	case publication.HeldForModeration:
		n.topic = toModerate
	case publication.Completed, publication.Rejected, publication.Failed, publication.ChangesRequested, publication.Superseded:
		n.topic = decided
	case publication.HeldForRelease:
		n.topic = embargoed
	case archive.BookBaked:
		return notice{topic: baked, about: e.Book.String()}
	case archive.BakeFailed:
		return notice{topic: baked, about: e.Book.String()}
	case rights.RequestsAnswered:
		for _, answer := range e.Answers {
			if answer.Accepted != nil && !*answer.Accepted {
				return notice{topic: declined, about: answer.Work.String()}
			}
		}
	}
	return n
}

// Notifier runs the jobs. With no Sender they do nothing.
type Notifier struct {
	Sender       *mail.Sender
	DB           *sqlx.DB
	Accounts     *accounts.Service
	Publications publications.Reader
	Rights       rightsmodel.Reader
	Members      members.Reader
	History      history.Reader
	Logger       *slog.Logger
	// SiteURL is a setting, never a request's host, which would let an attacker choose where a password link leads.
	SiteName, SiteURL string
}

// Handlers lists the kinds of job.
func (n *Notifier) Handlers() []jobs.Handler {
	handler := func(kind string, run func(context.Context, notice) error) jobs.Handler {
		return jobs.Handler{Kind: kind, Run: func(ctx context.Context, key string) error {
			if n.Sender == nil {
				return nil
			}
			return run(ctx, noticeOf(key))
		}}
	}
	return []jobs.Handler{handler(notifyJob, n.fanOut), handler(mailJob, n.send)}
}

// MailPasswordLink queues a mail whose link is made as it is sent, so that no table holds it.
func (n *Notifier) MailPasswordLink(ctx context.Context, username string, invited bool) error {
	link := notice{topic: reset, about: "-", user: username}
	if invited {
		link.topic = invitation
	}
	return jobs.Enqueue(ctx, n.DB, link.job(mailJob))
}
