package wire

import (
	"net/http"
	"strings"
)

// restxq is where the first Springs service ran, and so what old links start with.
const restxq = "/exist/restxq"

// Mounts lists what may stand before /springs and /iiif.
func Mounts() []string { return []string{"", restxq} }

// MountOf is the one of Mounts that a request used, and that its links keep.
func MountOf(r *http.Request) string {
	if strings.HasPrefix(r.URL.Path, restxq+"/") {
		return restxq
	}
	return ""
}
