package app

import (
	"context"
	"fmt"

	"pressmark/internal/openapi"
	"pressmark/internal/web"
	"pressmark/internal/web/frame"
	archiveapi "pressmark/readapi/archive"
)

func (s *server) frame() *frame.Frame { return &frame.Frame{Site: s.site, Name: s.cfg.Feeds.Name} }

// pages are the readers' views of all other areas.
func (s *server) pages(context.Context) (area, error) {
	texts, err := web.ReadTexts(s.cfg.Site.Pages)
	if err != nil {
		return area{}, fmt.Errorf("--pages: %w", err)
	}
	site := &web.Site{
		Locator: s.locator, Frame: s.frame(), Find: s.find, Search: s.searchAPI, Volumes: s.volumes(),
		Works: &archiveapi.Server{Locator: s.locator, Settings: s.settings}, Hits: &s.hits, Texts: texts,
	}
	return area{routes: []routes{site.Frame, site, openapi.Routes{Frame: site.Frame}}}, nil
}
