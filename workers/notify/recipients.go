package notify

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/event"
	"pressmark/domain/publication"
	"pressmark/domain/rights"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/jobs"
	"pressmark/projections/members"
	"pressmark/projections/publications"
)

// upload is a publication as it stands now.
type upload struct {
	publications.Publication
	submission publication.Submission
	register   rights.Register
}

func (n *Notifier) load(ctx context.Context, about string) (u upload, err error) {
	id, err := strconv.ParseInt(about, 10, 64)
	if err != nil {
		return u, err
	}
	if u.Publication, err = n.Publications.Get(ctx, id); err != nil {
		return u, err
	}
	if u.submission, err = blob.JSON[publication.Submission](ctx, n.Accounts.Store.Blobs, u.Submission); err != nil {
		return u, err
	}
	u.register, err = n.Rights.Register(ctx, u.submission.UUIDs()...)
	return u, err
}

// people lists the users with a request whose answer matches.
func (u upload) people(wanted func(accepted *bool) bool) (users []string) {
	for _, request := range rights.Requests(u.submission.Works...) {
		if !slices.Contains(users, request.User) && wanted(u.register.AnswerTo(request)) {
			users = append(users, request.User)
		}
	}
	return users
}

func unanswered(accepted *bool) bool { return accepted == nil }
func refused(accepted *bool) bool    { return accepted != nil && !*accepted }

// fanOut queues a mail to each person whom a notice concerns.
func (n *Notifier) fanOut(ctx context.Context, news notice) error {
	if err := n.Accounts.Store.CatchUp(ctx, publication.Model, rights.Stream, members.Name); err != nil {
		return err
	}
	if news.topic == declined {
		return n.fanOutToPublishers(ctx, news)
	}
	u, err := n.load(ctx, news.about)
	if err != nil {
		return err
	}
	users, err := n.recipients(ctx, news.topic, u)
	if err != nil {
		return err
	}
	mails := make([]jobs.Job, len(users))
	for i, user := range users {
		mails[i] = notice{news.topic, news.about, user}.job(mailJob)
	}
	return jobs.Enqueue(ctx, n.DB, mails...)
}

func (n *Notifier) fanOutToPublishers(ctx context.Context, news notice) error {
	work, err := uuid.Parse(news.about)
	if err != nil {
		return err
	}
	held, err := n.Publications.Holding(ctx, work)
	for i := 0; err == nil && i < len(held); i++ {
		err = jobs.Enqueue(ctx, n.DB, notice{declined, fmt.Sprint(held[i].ID), held[i].Publisher}.job(mailJob))
	}
	return err
}

func (n *Notifier) recipients(ctx context.Context, about topic, u upload) ([]string, error) {
	switch about {
	case toAccept:
		return u.people(unanswered), nil
	case toModerate:
		return n.Members.In(ctx, access.Moderators, access.Administrators)
	}
	// Whoever uploads sees at once what is decided at once.
	if waited, err := n.waited(ctx, u.ID); err != nil || !waited {
		return nil, err
	}
	return u.People, nil
}

func (n *Notifier) waited(ctx context.Context, id int64) (bool, error) {
	history, err := n.Accounts.Store.Log.ReadStream(ctx, publication.Stream(id))
	for _, e := range history {
		if event.Is(e.Type, publication.HeldForAcceptance{}) || event.Is(e.Type, publication.HeldForModeration{}) {
			return true, nil
		}
	}
	return false, err
}
