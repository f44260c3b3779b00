// Package mail hands plain-text messages to an SMTP server.
package mail

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	netmail "net/mail"
	"net/url"
	"os"
	"regexp"
	"slices"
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
// password. A password crosses only an encrypted or a loopback connection. The
// setting ?ca=FILE names a certificate to trust, such as a relay's own.
func New(server, from string) (*Sender, error) {
	if !strings.Contains(server, "://") {
		server = "smtp://" + server
	}
	u, err := url.Parse(server)
	if err != nil || u.Hostname() == "" || u.Scheme != "smtp" && u.Scheme != "smtps" {
		return nil, errors.New("the mail server is not HOST:PORT, or an address such as smtp://user:password@mail.example.org:587")
	}
	s := &Sender{host: u.Hostname()}
	if s.options, err = optionsOf(u); err != nil {
		return nil, err
	}
	if s.from, err = netmail.ParseAddress(from); err != nil {
		return nil, fmt.Errorf("the sender %q is not an e-mail address", from)
	}
	_, err = mail.NewClient(s.host, s.options...)
	return s, err
}

func optionsOf(u *url.URL) ([]mail.Option, error) {
	local := u.Hostname() == "localhost" || net.ParseIP(u.Hostname()).IsLoopback()
	// Where plain text would do, an unverified certificate is no worse (RFC 7435).
	optional := local || u.Scheme == "smtp" && u.User == nil
	secure := &tls.Config{ServerName: u.Hostname(), InsecureSkipVerify: optional}
	if file := u.Query().Get("ca"); file != "" {
		certificates, err := os.ReadFile(file)
		if err != nil {
			return nil, fmt.Errorf("the mail server's certificate: %w", err)
		}
		if secure.RootCAs, secure.InsecureSkipVerify, optional = x509.NewCertPool(), false, false; !secure.RootCAs.AppendCertsFromPEM(certificates) {
			return nil, fmt.Errorf("%s holds no certificate in the PEM format", file)
		}
	}
	port, _ := strconv.Atoi(cmp.Or(u.Port(), map[string]string{"smtp": "25", "smtps": "465"}[u.Scheme]))
	options := []mail.Option{mail.WithPort(port), mail.WithTimeout(timeout), mail.WithTLSConfig(secure)}
	if u.Scheme == "smtps" {
		options = append(options, mail.WithSSL())
	} else if optional {
		options = append(options, mail.WithTLSPolicy(mail.TLSOpportunistic))
	}
	login := mail.WithSMTPAuth(mail.SMTPAuthAutoDiscover)
	if local {
		login = mail.WithOpportunisticSMTPAuth(mail.SMTPAuthPlainNoEnc, mail.SMTPAuthLoginNoEnc)
	}
	if password, _ := u.User.Password(); u.User != nil {
		options = append(options, login, mail.WithUsername(u.User.Username()), mail.WithPassword(password))
	}
	return options, nil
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

var (
	enhancedCode = regexp.MustCompile(`\b5\d\d\W+(5\.\d+\.\d+)\b`)
	// recipientCodes are those of RFC 3463 and RFC 7505. 5.1.0, 5.1.7 and 5.1.8 are used of the sender.
	recipientCodes = []string{"5.1.1", "5.1.2", "5.1.3", "5.1.6", "5.1.10", "5.2.1"}
	aboutTheSender = regexp.MustCompile(`(?i)\b(relay|sender|auth|client host|blocked|spam)`)
	address        = regexp.MustCompile(`\S+@\S+`)
)

// noSuchMailbox leaves out refusals of the sender and refusals to relay, which the operator can fix.
// A server may give both only once it has heard the recipient.
func noSuchMailbox(refusal *mail.SendError) bool {
	if code := enhancedCode.FindStringSubmatch(refusal.Error()); code != nil {
		return slices.Contains(recipientCodes, code[1])
	}
	return slices.Contains([]int{550, 551, 553}, refusal.ErrorCode()) && !aboutTheSender.MatchString(address.ReplaceAllString(refusal.Error(), ""))
}
