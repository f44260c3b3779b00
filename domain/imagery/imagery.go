// Package imagery records which images have been cut into tiles.
package imagery

import (
	"pressmark/domain/event"
	"pressmark/internal/format/digest"
)

// Model names the read model of pyramids.
const Model = "images"

// Stream holds the events of one image.
func Stream(image digest.Hash) string { return "image-" + string(image) }

// Events lists an image's event types.
var Events = event.NewCatalog("imagery", Tiled{}, TilingFailed{})

// Tiled records an image's tile pyramid, which is erased when the image is.
type Tiled struct {
	Image   digest.Hash `json:"image"`
	Pyramid digest.Hash `json:"pyramid"`
}

// TilingFailed records why an image has no pyramid.
type TilingFailed struct {
	Image   digest.Hash `json:"image"`
	Problem string      `json:"problem"`
	// Fixable marks a problem of the server, such as a limit or a missing program.
	Fixable bool `json:"fixable,omitempty"`
}

func (Tiled) EventType() string        { return "imagery.Tiled.v1" }
func (TilingFailed) EventType() string { return "imagery.TilingFailed.v1" }
