package app

import (
	"context"

	"pressmark/internal/web"
	"pressmark/internal/web/frame"
	"pressmark/readapi/msalt"
)

func (s *server) frame() *frame.Frame { return &frame.Frame{Site: s.site, Name: s.cfg.Feeds.Name} }

// pages are the readers' views of all other areas.
func (s *server) pages(context.Context) (area, error) {
	site := &web.Site{Locator: s.locator, Frame: s.frame(), Search: s.searchAPI, Hits: &s.hits}
	return area{routes: []routes{site.Frame, site, web.DictionaryPages{Site: site, API: wired[*msalt.Server](s.areaRoutes())}}}, nil
}
