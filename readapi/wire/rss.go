package wire

import (
	"encoding/xml"
	"net/http"
	"time"

	"pressmark/internal/http/httpkit"
)

// Channel is an RSS 2.0 feed.
type Channel struct {
	Title       string `xml:"title"`
	Link        string `xml:"link"`
	Description string `xml:"description"`
	Items       []Item `xml:"item"`
}

// Item is an entry of a feed. Its description is HTML.
type Item struct {
	Title       string   `xml:"title"`
	Link        string   `xml:"link"`
	GUID        GUID     `xml:"guid"`
	PubDate     string   `xml:"pubDate"`
	Description string   `xml:"description"`
	Creators    []string `xml:"dc:creator"`
	Rights      string   `xml:"dc:rights,omitempty"`
	License     string   `xml:"creativeCommons:license,omitempty"`
}

// GUID tells a feed reader which items it has seen.
type GUID struct {
	Permalink bool   `xml:"isPermaLink,attr"`
	Value     string `xml:",chardata"`
}

// FeedTime is a time as RSS writes it.
func FeedTime(t time.Time) string { return t.UTC().Format(time.RFC1123Z) }

// Send answers with the feed.
func (c Channel) Send(w http.ResponseWriter, r *http.Request) error {
	return httpkit.SendXML(w, r, "application/rss+xml", struct {
		XMLName xml.Name `xml:"rss"`
		Version string   `xml:"version,attr"`
		DC      string   `xml:"xmlns:dc,attr"`
		CC      string   `xml:"xmlns:creativeCommons,attr"`
		Channel Channel  `xml:"channel"`
	}{Version: "2.0", DC: "http://purl.org/dc/elements/1.1/", CC: "http://backend.userland.com/creativeCommonsRssModule", Channel: c})
}
