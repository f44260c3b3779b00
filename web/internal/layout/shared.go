package layout

import (
	"bytes"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/cache"
	"pressmark/readapi/locate"
)

// Sharing says who gets one and the same page.
type Sharing int

const (
	// AllReaders is for the page of one work. It is the same for all who may read that.
	AllReaders Sharing = 1 << iota
	// Strangers is for a list. Whoever may see more than the public gets a page of their own.
	Strangers
	// Browsers is added at an address where other clients get an API's reply.
	Browsers
)

// audience is those who share a page. It is rendered for a caller with their rights and no name.
type audience struct {
	kind   string
	caller access.Caller
}

var (
	everyone = audience{kind: "page"}
	patrons  = audience{"patrons' page", access.Caller{Groups: []access.Group{access.Patrons}}}
)

// sharedPage is a rendered page, with all that is needed to send it again.
type sharedPage struct {
	entity               *httpkit.Entity
	policy, cacheControl []string
	sharing              Sharing
	sources, reads       []uuid.UUID
}

func (p *sharedPage) Size() int64          { return p.entity.Size() }
func (p *sharedPage) Sources() []uuid.UUID { return p.sources }

// Shared is Page for a view that is made once for many. It must have no form that writes.
func (re *Renderer) Shared(sharing Sharing, build func(*http.Request) (View, error)) httpkit.Handler {
	own := re.Page(func(_ http.ResponseWriter, r *http.Request) (View, error) { return build(r) })
	return func(w http.ResponseWriter, r *http.Request) error {
		caller := access.CallerOf(r.Context())
		if differs, err := re.differsFor(r, caller, sharing); err != nil {
			return err
		} else if differs {
			return own(w, r)
		}
		p, err := re.load(r, everyone, sharing, build)
		if fault.Is(err, fault.Forbidden) && caller.In(access.Patrons) {
			p, err = re.load(r, patrons, sharing, build)
		}
		if _, refused := httpkit.Status(err); err != nil && refused && caller.Known() {
			return own(w, r)
		} else if err != nil {
			return re.refuse(w, r, err)
		}
		re.send(w, r, p)
		return nil
	}
}

// seeMore are the groups to which some list shows more than to the public.
var seeMore = []access.Group{access.Patrons, access.Contributors, access.Editors, access.Reviewers, access.Moderators, access.Administrators}

func (re *Renderer) differsFor(r *http.Request, caller access.Caller, sharing Sharing) (bool, error) {
	switch {
	case r.URL.Query().Has("publication"): // a preview
		return true, nil
	case sharing&Strangers == 0 || !caller.Known():
		return false, nil
	case caller.In(seeMore...):
		return true, nil
	}
	return re.HasRestricted(r.Context(), caller.User)
}

func (re *Renderer) load(r *http.Request, to audience, sharing Sharing, build func(*http.Request) (View, error)) (*sharedPage, error) {
	return cache.Load(r.Context(), re.Cache, re.keyOf(r, to), func() (*sharedPage, error) {
		r := r.Clone(access.NewContext(r.Context(), to.caller))
		r.URL.RawQuery = untracked(r.URL.RawQuery)
		v, err := build(r)
		if err != nil {
			return nil, err
		}
		text, policy, err := re.render(r, v, true)
		if err != nil {
			return nil, err
		}
		p := &sharedPage{entity: httpkit.NewEntity(htmlType, bytes.Clone(text)), policy: policy, sharing: sharing, sources: v.Sources, reads: v.Reads}
		if p.cacheControl = []string{re.Site.CacheControl(false, 0)}; to.kind == everyone.kind {
			// A browser asks each time, so a takedown or a login shows at once. A proxy asks after a while.
			p.cacheControl[0] = "max-age=0, s-maxage=" + strconv.Itoa(int(min(locate.Brief, re.Site.MaxAge).Seconds())) + ", public"
		}
		if sharing&Strangers != 0 {
			p.entity.VaryBy("Cookie")
		}
		return p, nil
	})
}

func (re *Renderer) keyOf(r *http.Request, to audience) cache.Key {
	key := cache.Key{Kind: to.kind, Name: r.RequestURI}
	if path, query, found := strings.Cut(key.Name, "?"); found {
		key.Name = strings.TrimSuffix(path+"?"+untracked(query), "?")
	}
	if re.Site.PublicURL == "" {
		key.Host = r.Host
	}
	return key
}

var tracking = regexp.MustCompile(`(^|&)(utm_\w+|fbclid|gclid)=[^&]*`)

// untracked drops what other sites add to a link, often differently for each reader.
func untracked(query string) string {
	return strings.TrimPrefix(tracking.ReplaceAllString(query, ""), "&")
}

// sendShared is the httpkit.Cache of all pages. It needs no login, as it sends only what anyone may read.
func (re *Renderer) sendShared(w http.ResponseWriter, r *http.Request) bool {
	p, _ := re.Cache.Get(r.Context(), re.keyOf(r, everyone)).(*sharedPage)
	if p == nil || p.sharing&Browsers != 0 && httpkit.Negotiate(r) != httpkit.Page || p.sharing&Strangers != 0 && httpkit.Credential(r) != "" {
		return false
	}
	re.send(w, r, p)
	return true
}

func (re *Renderer) send(w http.ResponseWriter, r *http.Request, p *sharedPage) {
	h := w.Header()
	h["Content-Security-Policy"], h["Referrer-Policy"], h["Cache-Control"] = p.policy, referrerPolicy, p.cacheControl
	p.entity.Send(w, r)
	re.count(r, p.reads)
}
