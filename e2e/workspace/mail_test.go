package workspace_test

import (
	"io"
	"mime"
	"mime/quotedprintable"
	"net"
	"net/mail"
	"regexp"
	"sync/atomic"
	"testing"
	"time"

	"github.com/emersion/go-smtp"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/browsertest"
)

type letter struct{ to, subject, body string }

func (l letter) link() string { return regexp.MustCompile(`http://\S+`).FindString(l.body) }

// postOffice is a mail server on loopback.
type postOffice struct {
	t       *testing.T
	address string
	letters chan letter
	closed  atomic.Bool
}

func openPostOffice(t *testing.T) *postOffice {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	p := &postOffice{t: t, address: listener.Addr().String(), letters: make(chan letter, 100)}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &counter{office: p}, nil }))
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { server.Close() })
	return p
}

// take waits for n letters, and gives them by recipient.
func (p *postOffice) take(n int) map[string]letter {
	p.t.Helper()
	taken := map[string]letter{}
	for range n {
		select {
		case l := <-p.letters:
			taken[l.to] = l
		case <-time.After(time.Minute):
			p.t.Fatalf("only %v came", taken)
		}
	}
	return taken
}

type counter struct {
	office *postOffice
	to     string
}

func (*counter) Reset()        {}
func (*counter) Logout() error { return nil }

func (c *counter) Mail(string, *smtp.MailOptions) error {
	if c.office.closed.Load() {
		return &smtp.SMTPError{Code: 451, Message: "closed for lunch"}
	}
	return nil
}

func (c *counter) Rcpt(to string, _ *smtp.RcptOptions) error {
	if c.to = to; to == "gone@example.org" {
		return &smtp.SMTPError{Code: 550, EnhancedCode: smtp.EnhancedCode{5, 1, 1}, Message: "no such mailbox"}
	}
	return nil
}

func (c *counter) Data(r io.Reader) error {
	message, err := mail.ReadMessage(r)
	if err != nil {
		return err
	}
	subject, _ := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	body, err := io.ReadAll(quotedprintable.NewReader(message.Body))
	c.office.letters <- letter{c.to, subject, string(body)}
	return err
}

func TestPeopleAreMailedWhatWaitsAndWhatIsDecided(t *testing.T) {
	office := openPostOffice(t)
	s := start(t, "--smtp", office.address)
	ada := enrol(s, "ada", "Ada\u00a0Example")
	enrol(s, "bo", "Bo")
	enrol(s, "mo", "Mo", "g:moderators")
	enrol(s, "gone", "Gone", "g:moderators")

	ada.Submit(tides("Marées\r\nBcc: eve@example.org").Bytes()).Is(200)
	asked := office.take(2)["bo@example.org"]
	require.Equal(t, "Please accept your part in “Marées Bcc: eve@example.org”", asked.subject)
	s.Session("bo").Post(asked.link(), "decline=Author").Is(303)
	require.Contains(t, office.take(1)["ada@example.org"].body, "Bo declined.")

	s.Session("ada").Post(asked.link(), "accept=all").Is(303)
	s.Session("bo").Post(asked.link(), "accept=all").Is(303)
	require.Equal(t, s.URL+"/a/moderation/", office.take(1)["mo@example.org"].link())

	s.Session("mo").Post("/a/moderation/1", "decision=reject&reason=Too+wet.").Is(303)
	decided := office.take(2)
	require.Contains(t, decided["ada@example.org"].body, "Too wet.")
	require.Equal(t, s.URL+"/publications/1", decided["bo@example.org"].link())
	s.Idle()
	require.Empty(t, office.letters)
}

func TestAMailThatFailsIsShownAndRetried(t *testing.T) {
	office := openPostOffice(t)
	s := start(t, "--smtp", office.address)
	enrol(s, "ada", "Ada")
	s.User("root", "g:administrators")
	office.closed.Store(true)

	b := browsertest.Open(t, s.URL).Go("/login").Press("Forgotten it?").Accessible("forgot")
	b.Fill("Username or e-mail", "nobody").Press("Mail me a link").Shows("a link is on its way")
	b.Fill("Username or e-mail", "ADA@example.org").Press("Mail me a link").Shows("a link is on its way")
	db := s.DB()
	// Only the button can bring forward a try that is a day away.
	require.Eventually(t, func() bool {
		var kind string
		return db.Get(&kind, `UPDATE jobs SET run_at = now() + '1 day' WHERE last_error <> '' AND claim IS NULL RETURNING kind`) == nil
	}, time.Minute, 20*time.Millisecond)
	visit(b, "root", "/admin/status").Shows("closed for lunch").Accessible("status-failing")
	office.closed.Store(false)
	b.Press("Retry")

	b.Go(office.take(1)["ada@example.org"].link()).Accessible("choose-password")
	b.Fill("New password", "a better password").Press("Set password").Shows("Publish something")
	s.Idle()
	require.Empty(t, office.letters)
}
