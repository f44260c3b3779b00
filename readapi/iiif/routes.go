package iiif

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/readapi/locate"
	"pressmark/readapi/wire"
)

// Server answers below /iiif, but for the images.
type Server struct {
	Sources    []Source
	Site       httpkit.Site
	MaxQuery   int // characters in a search
	MaxResults int // hits or terms in one reply
	Blobs      blob.Store
}

// version renders descriptions in one version of the Presentation API.
type version struct {
	number     string
	path       string // below /iiif
	context    string
	idKey      string
	mediaTypes []string
	manifest   func(l links, id string, m Manifest) object
	collection func(l links, id string, c Collection) object
	// annotation puts a text on a canvas. annotations names a list of them, which holds them under itemsKey.
	annotation  func(id, text, target string) object
	annotations func(id string) object
	itemsKey    string
}

const plainJSON, linkedJSON = "application/json", "application/ld+json"

// Register adds the routes.
func (s *Server) Register(router *httpkit.Router) {
	for _, mount := range wire.Mounts() {
		for _, v := range []version{version3(), version2()} {
			get := func(pattern string, handle func(call) error) {
				router.Get(mount+"/iiif"+v.path+pattern, func(w http.ResponseWriter, r *http.Request) error {
					return handle(call{s, w, r, s.linksFor(r, v), httpkit.Var(r, "id")})
				})
			}
			get("/collection/{id}", call.getCollection)
			get("/manifest/{id}", call.getManifest)
			get("/{id}/manifest", call.getManifest)
			get("/{id}/manifest.json", call.getManifest)
			get("/{id}/search", call.getSearch)
			get("/{id}/autocomplete", call.getTerms)
			get("/{id}/text", call.getText)
			get("/{id}/text/{page}", call.getAnnotations)
			get("/{id}/text/{page}/source", call.getSource)
			get("/{id}/{part:sequence|canvas|page|annotation|range}/{name}", call.getPart)
		}
	}
}

// call is one request.
type call struct {
	*Server
	w http.ResponseWriter
	r *http.Request
	links
	id string
}

// fromSources tries each source that is an S until one knows the id.
func fromSources[S, T any](c call, thing string, try func(S) (T, access.Verdict, error)) (none T, _ error) {
	for _, source := range c.Sources {
		able, ok := source.(S)
		if !ok {
			continue
		}
		found, verdict, err := try(able)
		if err = cmp.Or(err, verdict.Refusal(thing)); !fault.Is(err, fault.NotFound) {
			c.Site.Cache(c.w, err == nil && verdict == access.Public, locate.Brief)
			return found, err
		}
	}
	return none, fault.New(fault.NotFound, "There is no %s %q.", thing, c.id)
}

func (c call) getCollection() error {
	collection, err := fromSources(c, "collection", func(source Collector) (Collection, access.Verdict, error) {
		collection, err := source.Collection(c.r.Context(), c.id)
		return collection, collection.Verdict, err
	})
	if err != nil {
		return err
	}
	return c.send(c.collection(c.links, c.id, collection))
}

func (c call) render() (object, error) {
	m, err := fromSources(c, "manifest", func(source Source) (Manifest, access.Verdict, error) {
		m, err := source.Manifest(c.r.Context(), c.id)
		return m, m.Verdict, err
	})
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(m.Canvases, func(c Canvas) bool { return c.MachineRead }) {
		m.Metadata = append(m.Metadata, Field{"text", "Machine-read (OCR), and not corrected"})
	}
	m.Ranges = reachable(m.Ranges, len(m.Canvases))
	return c.manifest(c.links, c.id, m), nil
}

func (c call) getManifest() error {
	manifest, err := c.render()
	if err != nil {
		return err
	}
	return c.send(manifest)
}

// getPart answers for a canvas, a range or any other thing inside a manifest.
func (c call) getPart() error {
	manifest, err := c.render()
	if err != nil {
		return err
	}
	kind, name := httpkit.Var(c.r, "part"), httpkit.Var(c.r, "name")
	part := manifest.find(c.idKey, c.url(c.id, kind, name))
	if part == nil {
		return fault.New(fault.NotFound, "The manifest %s has no %s %q.", c.id, kind, name)
	}
	return c.send(part)
}

func (c call) send(document object) error {
	document["@context"] = c.context
	return c.sendAs(document, c.context, c.mediaTypes...)
}

func (c call) sendAs(document object, profile string, mediaTypes ...string) error {
	mediaType := httpkit.Prefer(c.r, mediaTypes...)
	if mediaType == linkedJSON {
		mediaType += `;profile="` + profile + `"`
	}
	return httpkit.SendJSONAs(c.w, c.r, mediaType, document)
}

// links makes the addresses of one version, as one request reached the server.
type links struct {
	version
	origin, mount string
}

func (s *Server) linksFor(r *http.Request, v version) links {
	return links{v, s.Site.URL(r, ""), wire.MountOf(r)}
}

func (l links) url(segments ...string) string {
	for i, segment := range segments {
		segments[i] = url.PathEscape(segment)
	}
	return l.origin + l.mount + "/iiif" + l.path + "/" + strings.Join(segments, "/")
}

// manifestURL keeps, in version 2, the address that outside sites link to.
func (l links) manifestURL(id string) string {
	if l.path == "" {
		return l.url(id, "manifest")
	}
	return l.url("manifest", id)
}

func (l links) memberURL(m Member) string {
	if m.IsCollection {
		return l.url("collection", m.ID)
	}
	return l.manifestURL(m.ID)
}

func (l links) imageURL(sha1 string) string {
	return l.origin + l.mount + "/iiif/image/" + l.number + "/" + sha1
}

func (l links) linkURL(link Link) string {
	if link.Mounted {
		return l.origin + l.mount + link.Path
	}
	return l.origin + link.Path
}
