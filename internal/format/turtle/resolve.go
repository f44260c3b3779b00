package turtle

import (
	"regexp"
	"strings"
)

func hasScheme(iri string) bool {
	s := scanner{text: iri}
	s.while(func(c byte) bool { return isAlphanumeric(c) || c == '+' || c == '-' || c == '.' })
	return s.peek() == ':' && isLetter(iri[0])
}

// net/url would percent-encode an IRI, so references are resolved here, by RFC 3986.
var (
	baseParts      = regexp.MustCompile(`^([^:/?#]+:)?(//[^/?#]*)?([^?#]*)(\?[^#]*)?`)
	referenceParts = regexp.MustCompile(`^(//[^/?#]*)?([^?#]*)(\?[^#]*)?(.*)`)
)

func resolve(base, reference string) string {
	b, r := baseParts.FindStringSubmatch(base), referenceParts.FindStringSubmatch(reference)
	scheme, authority, path, query, fragment := b[1], b[2], r[2], r[3], r[4]
	switch {
	case r[1] != "":
		authority = r[1]
	case path == "" && query == "":
		return b[0] + fragment
	case path == "":
		return scheme + authority + b[3] + query + fragment
	case path[0] != '/' && authority != "" && b[3] == "":
		path = "/" + path
	case path[0] != '/':
		path = b[3][:strings.LastIndexByte(b[3], '/')+1] + path
	}
	return scheme + authority + removeDots(path) + query + fragment
}

func removeDots(path string) string {
	var kept []string
	segments := strings.Split(path, "/")
	for i, segment := range segments {
		if segment != "." && segment != ".." {
			kept = append(kept, segment)
			continue
		}
		if n := len(kept); segment == ".." && (n > 1 || n == 1 && kept[0] != "") {
			kept = kept[:n-1]
		}
		if i == len(segments)-1 {
			kept = append(kept, "")
		}
	}
	return strings.Join(kept, "/")
}
