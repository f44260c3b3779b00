package record

import (
	"net/url"
	"regexp"
	"strings"
	"unicode/utf8"

	"pressmark/internal/fault"
	"pressmark/internal/format/rdf"
)

// Message is a short text in a language, such as the reason for a save.
type Message struct {
	Text string `json:"text"`
	Lang string `json:"lang"`
}

// English makes a message of the catalogue's own.
func English(text string) Message { return Message{text, "en"} }

// Term is the message as a literal.
func (m Message) Term() rdf.Term { return rdf.LangString(m.Text, m.Lang) }

// Or returns m, or the default message of a save if m is empty.
func (m Message) Or(exists bool) Message {
	switch {
	case m.Text != "":
		return m
	case exists:
		return English("update resource")
	}
	return English("create resource")
}

var (
	tagged      = regexp.MustCompile(`(?s)^"(.*)"\s*@([^"@]*)$`)
	plainTag    = regexp.MustCompile(`^[a-z]+(-[a-z]+)*$`)
	languageTag = regexp.MustCompile(`^[A-Za-z]+(-[A-Za-z0-9]+)*$`)
)

// ParseMessage reads the value of a header: `"text"@lang` or plain text,
// percent-encoded. limit counts its characters, once decoded.
func ParseMessage(header, value string, limit int) (Message, error) {
	if decoded, err := url.PathUnescape(value); err == nil {
		value = decoded
	}
	value = strings.TrimSpace(value)
	switch {
	case !isText(value):
		return Message{}, fault.New(fault.Invalid, "%s must be percent-encoded UTF-8, without NUL.", header)
	case utf8.RuneCountInString(value) > limit:
		return Message{}, fault.New(fault.Invalid, "%s is longer than the limit of %d characters (--max-change-message).", header, limit)
	}
	m := English(value)
	if parts := tagged.FindStringSubmatch(value); parts != nil {
		m.Text = parts[1]
		if tag := strings.TrimSpace(parts[2]); tag != "" {
			m.Lang = tag
		}
	} else if len(value) > 1 && value[0] == '"' && value[len(value)-1] == '"' {
		m.Text = value[1 : len(value)-1]
	}
	if m.Text = strings.TrimSpace(m.Text); !plainTag.MatchString(m.Lang) {
		return m, fault.New(fault.Unprocessable, "%s: %q is not a language tag in lower case, such as en or bo-x-ewts.", header, m.Lang)
	}
	return m, nil
}

func isText(text string) bool { return utf8.ValidString(text) && !strings.Contains(text, "\x00") }
