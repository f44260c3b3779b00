package notify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/platform/mail"
	"pressmark/projections/publications"
)

// message is empty if its notice is out of date.
type message struct{ subject, text, path string }

func (n *Notifier) send(ctx context.Context, news notice) error {
	to, err := n.Accounts.User(ctx, news.user)
	if fault.Is(err, fault.NotFound) || err == nil && to.Email == "" {
		return nil
	}
	if err != nil {
		return err
	}
	l, err := n.compose(ctx, news)
	if err != nil || l.subject == "" {
		return err
	}
	err = n.Sender.Send(ctx, mail.Message{
		Name: to.Fullname, Address: to.Email, Subject: l.subject,
		Body: fmt.Sprintf("Hello %s,\n\n%s\n\n%s%s\n\n-- \n%s\n", cmp.Or(to.Fullname, to.Username), l.text, n.SiteURL, l.path, n.SiteName),
	})
	if errors.Is(err, mail.ErrUndeliverable) {
		n.Logger.Warn("a mail was dropped", "user", news.user, "error", err)
		return nil
	}
	return err
}

func (n *Notifier) compose(ctx context.Context, news notice) (message, error) {
	if news.topic == invitation || news.topic == reset {
		return n.passwordMessage(ctx, news)
	}
	u, err := n.load(ctx, news.about)
	if err != nil {
		return message{}, err
	}
	title, page := "“"+u.submission.Title()+"”", "/publications/"+news.about
	switch {
	case news.topic == decided, news.topic == baked:
		return decisionMessage(u, title, page), nil
	case news.topic == embargoed && u.State == publication.AwaitingRelease && u.ReleaseAt != nil:
		return message{title + " is ready for its release", "It will be published on " + u.ReleaseAt.UTC().Format("2 January 2006, at 15:04 UTC") + ".", page}, nil
	case news.topic == toAccept && u.State == publication.AwaitingAcceptance && slices.Contains(u.people(unanswered), news.user):
		return message{
			"Please accept your part in " + title,
			n.names(ctx, u.Publisher) + " has uploaded " + title + " and credits you in it. It is published only if you accept its licence and your roles.",
			"/users/role-acceptance/" + news.about,
		}, nil
	case news.topic == toModerate && u.State == publication.AwaitingModeration:
		return message{title + " waits for a moderator", n.names(ctx, u.Publisher) + " has uploaded " + title + ". Please approve it, ask for changes or reject it.", "/a/moderation/"}, nil
	case news.topic == declined && len(u.people(refused)) > 0:
		return message{
			"A licence or role in " + title + " was declined",
			n.names(ctx, u.people(refused)...) + " declined. Upload " + title + " again with other credits, or ask them to think again.", page,
		}, nil
	}
	return message{}, nil
}

// decisionMessage says what is true when the mail is sent, which may be long after the decision.
func decisionMessage(u upload, title, page string) message {
	switch u.status {
	case publications.Rejected:
		return message{title + " was rejected", "A moderator rejected " + title + ". " + cmp.Or(u.Reason, "They gave no reason."), page}
	case publications.ChangesRequested:
		return message{"A moderator asks for changes to " + title, u.Reason + "\n\nIt is not published. Upload it again with the changes.", page}
	case publications.Superseded:
		return message{"An earlier upload of " + title + " was superseded", u.Reason + " This one is not published.", page}
	case publications.Refused:
		return message{title + " could not be published", "This page says what is wrong, and what to do about it.", page}
	case publications.TrialPassed:
		return message{title + " passed its trial", "Everyone has accepted. Nothing was published, as this was a trial.", page}
	case publications.NotBaked:
		return message{title + " could not be baked", "Its recipe failed, so readers do not get this version yet. This page says why.", page}
	case publications.BeingBaked:
		return message{title + " is being baked", "Readers get it once that is done. This page shows how far it has come.", page}
	case publications.Withdrawn, publications.PartlyWithdrawn, publications.Erased:
		return message{title + " was withdrawn", "It entered the archive, but a moderator has taken it down since.", page}
	case publications.Published:
		return message{title + " is published", title + " is now in the archive.", page}
	}
	return message{}
}

func (n *Notifier) passwordMessage(ctx context.Context, news notice) (l message, err error) {
	l.subject, l.text = "Your account at "+n.SiteName, "An account has been made for you."
	if news.topic == reset {
		l.subject, l.text = "A new password for "+n.SiteName, "Someone asked for a new password for you. If you do not want one, do nothing."
	}
	l.text += " Your username is " + news.user + ". Choose a password at this link, which works once and for a week."
	l.path, err = n.Accounts.PasswordLink(ctx, news.user)
	return l, err
}

func (n *Notifier) names(ctx context.Context, users ...string) string {
	names := make([]string, len(users))
	for i, user := range users {
		person, _ := n.Accounts.Person(ctx, user) // the username will do
		names[i] = cmp.Or(person.Name, user)
	}
	return strings.Join(names, ", ")
}
