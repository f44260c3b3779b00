package image

import (
	"fmt"
	"image"
	"slices"

	"pressmark/internal/format/imaging"
)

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
