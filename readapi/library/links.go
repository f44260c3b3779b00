package library

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"mime"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/hits"
	"pressmark/projections/library"
	"pressmark/readapi/wire"
)

const (
	downloadPath   = "/api/downloads/"
	signatureField = "&signature="
	// whileOpen is signed along with a link that anyone could get, which a restriction must end.
	whileOpen = " open"
	// hashPrefixLength is how much of a file's hash a link names it by.
	hashPrefixLength = 16
)

// presigner is a blob store that serves downloads itself.
type presigner interface {
	Presign(ctx context.Context, hash blob.Hash, life time.Duration, mediaType, disposition string) (string, error)
}

// Links makes download links, which need no credential and so must expire.
type Links struct {
	Key   []byte
	Life  time.Duration
	Blobs blob.Store
	Site  httpkit.Site
	Hits  *hits.Counter // if set, it counts downloads
}

func disposition(item library.Item, file library.File) string {
	return mime.FormatMediaType("attachment", map[string]string{"filename": wire.FileName(item, file)})
}

// To makes a new link to a file that the caller may read.
func (l Links) To(r *http.Request, item library.Item, file library.File) (string, error) {
	if store, ok := l.Blobs.(presigner); ok {
		return store.Presign(r.Context(), file.Blob, l.Life, file.MediaType, disposition(item, file))
	}
	link := fmt.Sprintf("%s%d/%s?edition=%s&expires=%d&nonce=%s", downloadPath, file.ID, url.PathEscape(wire.FileName(item, file)),
		file.Blob[:hashPrefixLength], time.Now().Add(l.Life).Unix(), rand.Text()[:8])
	signed := link
	if item.Standing.Level == access.Open {
		signed += whileOpen
	}
	return l.Site.URL(r, link+signatureField+l.sign(signed)), nil
}

// Followed counts the download of a client that is sent on to a link, if that leads past this server to the store.
func (l Links) Followed(r *http.Request, item library.Item) {
	if _, direct := l.Blobs.(presigner); direct {
		l.Hits.Download(r, item.Ident.UUID)
	}
}

func (l Links) sign(pathAndQuery string) string {
	mac := hmac.New(sha256.New, l.Key)
	mac.Write([]byte(pathAndQuery))
	return hex.EncodeToString(mac.Sum(nil))
}

// check reports whether a valid link holds only while its title is open.
func (l Links) check(r *http.Request) (onlyOpen bool, err error) {
	link, signature, _ := strings.Cut(r.URL.RequestURI(), signatureField)
	onlyOpen = hmac.Equal([]byte(signature), []byte(l.sign(link+whileOpen)))
	if !onlyOpen && !hmac.Equal([]byte(signature), []byte(l.sign(link))) {
		return false, fault.New(fault.Forbidden, "This link was altered, or is not from this library.")
	}
	if expires, _ := strconv.ParseInt(httpkit.Query(r, "expires"), 10, 64); time.Now().Unix() > expires {
		return false, fault.New(fault.Forbidden, "This link has expired (--link-life). Ask for the title again to get a new one.")
	}
	return onlyOpen, nil
}

// download looks the file up again, so that a takedown invalidates the links given before it.
func (s *Server) download(w http.ResponseWriter, r *http.Request) error {
	onlyOpen, err := s.Links.check(r)
	if err != nil {
		return err
	}
	id, err := httpkit.ID(r, "file")
	if err != nil {
		return err
	}
	item, file, err := s.Items.File(r.Context(), id)
	if fault.Is(err, fault.NotFound) || err == nil && string(file.Blob[:hashPrefixLength]) != httpkit.Query(r, "edition") {
		return fault.New(fault.Gone, "This file was withdrawn or replaced.")
	}
	if err != nil {
		return err
	}
	if onlyOpen && item.Standing.Level != access.Open {
		return access.Forbidden.Refusal("file")
	}
	w.Header().Set("Content-Disposition", disposition(item, file))
	s.Links.Hits.Download(r, item.Ident.UUID)
	return wire.SendBlob(w, r, s.Links.Blobs, file.Blob, file.MediaType, string(file.Blob))
}
