// Package image serves the IIIF Image API, versions 2.1 and 3 at level 2, for
// every raster image that was published.
package image

import (
	"context"
	"encoding/json"
	"fmt"
	"image"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	lru "github.com/hashicorp/golang-lru/v2"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/format/imaging"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/cache"
	"pressmark/internal/platform/spool"
	"pressmark/internal/platform/wait"
	"pressmark/projections/images"
	"pressmark/readapi/wire"
)

const cacheSize = 4096

// Config is what the routes need.
type Config struct {
	// File finds a file by its SHA-1, and says how visible it is to the caller.
	File func(ctx context.Context, sha1 string) (content.Sighting, error)
	// Epoch changes whenever an image may have been hidden. It is not
	// fresh while this node cannot know.
	Epoch  func() (epoch int64, fresh bool)
	Images images.Reader
	Blobs  blob.Store
	Site   httpkit.Site
	// Spool is the folder in which a large reply waits for its client; empty for the temporary one.
	Spool string
	// Cache, if set, keeps the stored tiles and small views of public images.
	Cache *cache.Cache
	// Order asks a worker to tile an image.
	Order func(ctx context.Context, image content.Resource) error
}

// Server holds the routes.
type Server struct {
	Config
	public   *lru.Cache[string, found]
	composer *imaging.Composer
	lanes    []lane
	tilings  wait.Watcher[images.Tiling]
}

// New makes the routes.
func New(cfg Config) *Server {
	public, _ := lru.New[string, found](cacheSize) // it fails only for a size below 1
	return &Server{Config: cfg, public: public, composer: imaging.NewComposer(), lanes: newLanes()}
}

// Register adds the routes, also under the prefix of the original Springs service.
func (s *Server) Register(r *httpkit.Router) {
	for _, prefix := range wire.Mounts() {
		if s.Cache != nil {
			r.Cache(prefix+"/iiif/image/", s.sendKept)
		}
		for _, version := range []int{2, 3} {
			api := api{Server: s, version: version, base: prefix + "/iiif/image/" + strconv.Itoa(version) + "/"}
			r.Get(api.base+"{id}/{region}/{size}/{rotation}/{file}", api.getImage)
			r.Get(api.base+"{id}/info.json", api.getInfo)
			r.Get(api.base+"{id}", api.getBase)
			r.Get(api.base+"{id}/", api.getBase)
		}
	}
}

// api is one version under one prefix.
type api struct {
	*Server
	version int
	base    string
}

func idOf(r *http.Request) string { return strings.ToLower(httpkit.Var(r, "id")) }

func (a api) getBase(_ http.ResponseWriter, r *http.Request) error {
	if _, err := a.find(r.Context(), idOf(r)); err != nil {
		return err
	}
	return httpkit.Redirect{Status: http.StatusSeeOther, Location: a.Site.URL(r, a.base+idOf(r)+"/info.json")}
}

func (a api) getInfo(w http.ResponseWriter, r *http.Request) error {
	f, err := a.find(r.Context(), idOf(r))
	if err != nil {
		return err
	}
	body, err := json.Marshal(infoOf(a.version, a.Site.URL(r, a.base+idOf(r)), f.size))
	if err != nil {
		return err
	}
	a.setHeaders(w, f)
	httpkit.NewEntity(a.infoType(r), body).Send(w, r)
	return nil
}

func (a api) infoType(r *http.Request) string {
	const linked = "application/ld+json"
	mediaType := httpkit.Prefer(r, "application/json", linked)
	if mediaType == linked && a.version == 3 {
		return linked + `;profile="` + contextOf(a.version) + `"`
	}
	return mediaType
}

func (a api) setHeaders(w http.ResponseWriter, f found) {
	w.Header().Set("Link", "<"+profileOf(a.version)+`>;rel="profile"`)
	a.Site.Cache(w, f.Verdict == access.Public, httpkit.Forever)
}

func (a api) getImage(w http.ResponseWriter, r *http.Request) error {
	f, err := a.find(r.Context(), idOf(r))
	if err != nil {
		return err
	}
	p := parameters{a.version, httpkit.Var(r, "region"), httpkit.Var(r, "size"), httpkit.Var(r, "rotation"), httpkit.Var(r, "file")}
	wanted, err := p.resolve(f.size)
	if err != nil {
		return err
	}
	if f, err = a.withPyramidOrOriginal(r, f); err != nil {
		return err
	}
	a.setHeaders(w, f)
	// The URL and the pyramid determine the bytes.
	tag := string(f.tiles[:32])
	if w.Header().Set("ETag", `"`+tag+`"`); httpkit.Unchanged(r, tag) {
		w.WriteHeader(http.StatusNotModified)
		return nil
	}
	return a.send(w, r, f, wanted, tag)
}

// originalAfter is how long a page's reader waits for a picture to be tiled.
const originalAfter = 2 * time.Second

// withPyramidOrOriginal redirects to the file itself if the request allows that, and there is no pyramid soon.
func (a api) withPyramidOrOriginal(r *http.Request, f found) (found, error) {
	if httpkit.Query(r, "fallback") != "original" {
		return a.withPyramid(r.Context(), idOf(r), f)
	}
	ctx, cancel := context.WithTimeout(r.Context(), originalAfter)
	defer cancel()
	f, err := a.withPyramid(ctx, idOf(r), f)
	if err != nil { // that route checks access again
		return f, httpkit.Redirect{Status: http.StatusFound, Location: a.Site.URL(r, "/resources/"+idOf(r))}
	}
	return f, nil
}

func (a api) send(w http.ResponseWriter, r *http.Request, f found, wanted request, tag string) error {
	w.Header().Set("Content-Type", "image/jpeg")
	if wanted.PNG {
		w.Header().Set("Content-Type", "image/png")
	}
	span, stored := f.pyramid.Stored(wanted.Region, wanted.Size, wanted.tolerance)
	stored = stored && wanted.plain()
	write := func(to io.Writer) error {
		file, err := wire.Open(r.Context(), a.Blobs, f.tiles, "image")
		if err != nil {
			return err
		}
		defer file.Close()
		if !stored {
			return a.render(r.Context(), to, imaging.Source{ID: string(f.tiles), Pyramid: f.pyramid, File: file}, wanted.View)
		}
		if _, err = file.Seek(span.Offset, io.SeekStart); err == nil {
			_, err = io.CopyN(to, file, span.Length)
		}
		return err
	}
	small := wanted.Region.Size() == f.size && wanted.Size.X*wanted.Size.Y <= maxKeptPixels && !wanted.PNG
	if a.Cache != nil && f.Verdict == access.Public && (stored || small) {
		return a.keep(w, r, tag, write)
	}
	body := spool.Buffer{Dir: a.Spool}
	defer body.Close()
	if err := write(&body); err != nil {
		return err
	}
	w.Header().Set("Content-Length", strconv.FormatInt(body.Size(), 10))
	_, _ = io.Copy(w, body.Reader()) // a client that left needs no answer
	return nil
}

type object = map[string]any

func contextOf(version int) string {
	return fmt.Sprintf("http://iiif.io/api/image/%d/context.json", version)
}

func profileOf(version int) string {
	return fmt.Sprintf("http://iiif.io/api/image/%d/level2.json", version)
}

// infoOf advertises exactly the stored levels, so that viewers ask for stored tiles.
func infoOf(version int, id string, size image.Point) object {
	var sizes []object
	var factors []int
	for level, at := range imaging.Levels(size) {
		if factors = append(factors, 1<<level); at.X*at.Y <= maxArea && max(at.X, at.Y) <= maxSide {
			sizes = append(sizes, object{"width": at.X, "height": at.Y})
		}
	}
	slices.Reverse(sizes)
	info := object{
		"@context": contextOf(version), "protocol": "http://iiif.io/api/image", "width": size.X, "height": size.Y, "sizes": sizes,
		"tiles": []object{{"width": imaging.TileSize, "height": imaging.TileSize, "scaleFactors": factors}},
	}
	limits := info
	if version == 2 {
		limits = object{
			"formats": []string{"jpg", "png"}, "qualities": []string{"default", "color", "gray", "bitonal"},
			"supports": []string{"mirroring", "profileLinkHeader", "regionSquare", "sizeAboveFull"},
		}
		info["@id"], info["profile"] = id, []any{profileOf(version), limits}
	} else {
		info["id"], info["type"], info["profile"] = id, "ImageService3", "level2"
		info["extraQualities"], info["extraFeatures"] = []string{"color", "gray", "bitonal"}, []string{"mirroring", "profileLinkHeader", "sizeUpscaling"}
	}
	// Stating a limit that the image is within would make ^max enlarge to it.
	if len(sizes) < len(factors) {
		limits["maxArea"], limits["maxWidth"] = maxArea, maxSide
	}
	return info
}
