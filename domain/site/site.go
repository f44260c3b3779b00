// Package site holds what an administrator shows to every reader: featured
// books and messages.
package site

import (
	"time"

	"github.com/google/uuid"

	"pressmark/domain/event"
	"pressmark/internal/fault"
)

// Stream holds every event of the site.
const Stream = "site"

// Events lists the site's event types.
var Events = event.NewCatalog("site", BooksFeatured{}, MessagesPosted{})

// The types of a featured book, which are also subjects.
const (
	OpenStaxFeatured = "OpenStax Featured"
	CNXFeatured      = "CNX Featured"
)

// Feature puts a book on the front page.
type Feature struct {
	Book uuid.UUID `json:"id"`
	Type string    `json:"type"`
}

// Message is shown to readers from Starts until Ends.
type Message struct {
	Name     string    `json:"name"`
	Priority int       `json:"priority"`
	Message  string    `json:"message"`
	Starts   time.Time `json:"starts"`
	Ends     time.Time `json:"ends"`
}

// BooksFeatured records the whole list of featured books.
type BooksFeatured struct {
	Books []Feature `json:"books"`
}

// MessagesPosted records the whole list of messages.
type MessagesPosted struct {
	Messages []Message `json:"messages"`
}

func (BooksFeatured) EventType() string  { return "site.BooksFeatured.v1" }
func (MessagesPosted) EventType() string { return "site.MessagesPosted.v1" }

// Complete fills in a feature's default type and checks it.
func (f Feature) Complete() (Feature, error) {
	switch f.Type {
	case "":
		f.Type = CNXFeatured
	case CNXFeatured, OpenStaxFeatured:
	default:
		return f, fault.New(fault.Invalid, "the 'type' must be %q or %q", CNXFeatured, OpenStaxFeatured)
	}
	return f, nil
}

const (
	defaultLife         = 7 * 24 * time.Hour
	maintenancePriority = 1
	noticePriority      = 5
)

// Complete fills in a message's defaults and checks it.
func (m Message) Complete(now time.Time) (Message, error) {
	if !m.Ends.IsZero() && m.Ends.Before(m.Starts) {
		return m, fault.New(fault.Invalid, "it 'ends' before it 'starts'")
	}
	if m.Name == "" {
		m.Name = "Notice"
	}
	if m.Priority == 0 {
		m.Priority = noticePriority
		if m.Name == "Maintenance" {
			m.Priority = maintenancePriority
		}
	}
	if m.Starts.IsZero() {
		m.Starts = now
	}
	if m.Ends.IsZero() {
		m.Ends = m.Starts.Add(defaultLife)
	}
	if m.Message == "" {
		return m, fault.New(fault.Invalid, "the 'message' is empty")
	}
	return m, nil
}
