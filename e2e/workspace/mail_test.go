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

type email struct{ to, subject, body string }

func (e email) link() string { return regexp.MustCompile(`http://\S+`).FindString(e.body) }

// mailServer is a mail server on loopback.
type mailServer struct {
	t        *testing.T
	address  string
	messages chan email
	closed   atomic.Bool
}

func startMailServer(t *testing.T) *mailServer {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	p := &mailServer{t: t, address: listener.Addr().String(), messages: make(chan email, 100)}
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &smtpSession{mails: p}, nil }))
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { server.Close() })
	return p
}

// await waits for n messages, and gives them by recipient.
func (p *mailServer) await(n int) map[string]email {
	p.t.Helper()
	taken := map[string]email{}
	for range n {
		select {
		case l := <-p.messages:
			taken[l.to] = l
		case <-time.After(time.Minute):
			p.t.Fatalf("only %v came", taken)
		}
	}
	return taken
}

type smtpSession struct {
	mails *mailServer
	to    string
}

func (*smtpSession) Reset()        {}
func (*smtpSession) Logout() error { return nil }

func (c *smtpSession) Mail(string, *smtp.MailOptions) error {
	if c.mails.closed.Load() {
		return &smtp.SMTPError{Code: 451, Message: "closed for lunch"}
	}
	return nil
}

func (c *smtpSession) Rcpt(to string, _ *smtp.RcptOptions) error {
	if c.to = to; to == "gone@example.org" {
		return &smtp.SMTPError{Code: 550, EnhancedCode: smtp.EnhancedCode{5, 1, 1}, Message: "no such mailbox"}
	}
	return nil
}

func (c *smtpSession) Data(r io.Reader) error {
	message, err := mail.ReadMessage(r)
	if err != nil {
		return err
	}
	subject, _ := new(mime.WordDecoder).DecodeHeader(message.Header.Get("Subject"))
	body, err := io.ReadAll(quotedprintable.NewReader(message.Body))
	c.mails.messages <- email{c.to, subject, string(body)}
	return err
}

func TestPeopleAreMailedWhatWaitsAndWhatIsDecided(t *testing.T) {
	mails := startMailServer(t)
	s := start(t, "--smtp", mails.address)
	ada := enrol(s, "ada", "Ada\u00a0Example")
	enrol(s, "bo", "Bo")
	enrol(s, "mo", "Mo", "g:moderators")
	enrol(s, "gone", "Gone", "g:moderators")

	ada.Submit(tides("Marées\r\nBcc: eve@example.org").Bytes()).Is(200)
	asked := mails.await(2)["bo@example.org"]
	require.Equal(t, "Please accept your part in “Marées Bcc: eve@example.org”", asked.subject)
	s.Session("bo").Post(asked.link(), "decline=Author").Is(303)
	require.Contains(t, mails.await(1)["ada@example.org"].body, "Bo declined.")

	s.Session("ada").Post(asked.link(), "accept=all").Is(303)
	s.Session("bo").Post(asked.link(), "accept=all").Is(303)
	require.Equal(t, s.URL+"/a/moderation/", mails.await(1)["mo@example.org"].link())

	s.Session("mo").Post("/a/moderation/1", "decision=reject&reason=Too+wet.").Is(303)
	decided := mails.await(2)
	require.Contains(t, decided["ada@example.org"].body, "Too wet.")
	require.Equal(t, s.URL+"/publications/1", decided["bo@example.org"].link())
	s.Idle()
	require.Empty(t, mails.messages)
}

func TestAMailThatFailsIsShownAndRetried(t *testing.T) {
	mails := startMailServer(t)
	s := start(t, "--smtp", mails.address)
	enrol(s, "ada", "Ada")
	s.User("root", "g:administrators")
	mails.closed.Store(true)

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
	mails.closed.Store(false)
	b.Press("Retry")

	b.Go(mails.await(1)["ada@example.org"].link()).Accessible("choose-password")
	b.Fill("New password", "a better password").Press("Set password").Shows("Publish something")
	s.Idle()
	require.Empty(t, mails.messages)
}
