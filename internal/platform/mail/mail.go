// Package mail hands plain-text messages to an SMTP server.
package mail

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	netmail "net/mail"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/wneessen/go-mail"
)

const timeout = 30 * time.Second

// ErrUndeliverable means that a retry would not help.
var ErrUndeliverable = errors.New("the message cannot be delivered")

// Message is one mail to one person. Its subject may hold any text.
type Message struct {
	Name, Address string
	Subject, Body string
}

// Sender sends through one server. It is safe for concurrent use.
type Sender struct {
	host    string
	options []mail.Option
	from    *netmail.Address
}

// New takes HOST:PORT, or an smtp:// or smtps:// address with any user and
// password. A password crosses only an encrypted or a loopback connection.
func New(server, from string) (*Sender, error) {
	if !strings.Contains(server, "://") {
		server = "smtp://" + server
	}
	u, err := url.Parse(server)
	if err != nil || u.Hostname() == "" || u.Scheme != "smtp" && u.Scheme != "smtps" {
		return nil, errors.New("the mail server is not HOST:PORT, or an address such as smtp://user:password@mail.example.org:587")
	}
	s := &Sender{host: u.Hostname(), options: optionsOf(u)}
	if s.from, err = netmail.ParseAddress(from); err != nil {
		return nil, fmt.Errorf("the sender %q is not an e-mail address", from)
	}
	_, err = mail.NewClient(s.host, s.options...)
	return s, err
}

func optionsOf(u *url.URL) []mail.Option {
	local := u.Hostname() == "localhost" || net.ParseIP(u.Hostname()).IsLoopback()
	port, _ := strconv.Atoi(cmp.Or(u.Port(), map[string]string{"smtp": "25", "smtps": "465"}[u.Scheme]))
	options := []mail.Option{mail.WithPort(port), mail.WithTimeout(timeout)}
	login := mail.SMTPAuthAutoDiscover
	switch {
	case u.Scheme == "smtps":
		options = append(options, mail.WithSSL())
	case local: // its certificate would name another host
		options, login = append(options, mail.WithTLSPolicy(mail.NoTLS)), mail.SMTPAuthPlainNoEnc
	case u.User == nil:
		options = append(options, mail.WithTLSPolicy(mail.TLSOpportunistic))
	}
	if password, _ := u.User.Password(); u.User != nil {
		options = append(options, mail.WithSMTPAuth(login), mail.WithUsername(u.User.Username()), mail.WithPassword(password))
	}
	return options
}

// Send returns once the server has taken the message.
func (s *Sender) Send(ctx context.Context, m Message) error {
	to, err := netmail.ParseAddress(m.Address)
	if err != nil {
		return fmt.Errorf("%w: the recipient's address is malformed", ErrUndeliverable)
	}
	to.Name = m.Name
	message := mail.NewMsg(mail.WithNoDefaultUserAgent())
	message.FromMailAddress(s.from)
	message.ToMailAddress(to)
	message.Subject(strings.Join(strings.Fields(m.Subject), " "))
	message.SetGenHeader("Auto-Submitted", "auto-generated")
	message.SetBodyString(mail.TypeTextPlain, m.Body)
	client, err := mail.NewClient(s.host, s.options...)
	if err == nil {
		err = client.DialAndSendWithContext(ctx, message)
	}
	if refusal, ok := errors.AsType[*mail.SendError](err); ok && refusal.Reason == mail.ErrSMTPRcptTo && noSuchMailbox(refusal) {
		return fmt.Errorf("%w: the mail server knows no such recipient", ErrUndeliverable)
	}
	return err
}

// noSuchMailbox leaves out refusals to relay, which the operator can fix.
func noSuchMailbox(refusal *mail.SendError) bool {
	return strings.HasPrefix(refusal.EnhancedStatusCode(), "5.1.")
}
