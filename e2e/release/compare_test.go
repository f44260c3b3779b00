package release_test

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"maps"
	"mime"
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"pressmark/internal/testkit/servertest"
)

// pageStart tells a page of the site, which need only keep its status, from the HTML that an API sends.
const pageStart = "<!DOCTYPE html>\n<html lang=\"en\" data-theme="

func isPage(r servertest.Reply) bool { return strings.HasPrefix(r.Body, pageStart) }

// losses lists what a client of the old reply would miss in the new one. What is only added is no loss.
func losses(old, now servertest.Reply) (found []string) {
	if old.Status != now.Status {
		return []string{fmt.Sprintf("the status was %d, and is %d: %.200s", old.Status, now.Status, now.Body)}
	}
	if isPage(old) {
		return nil
	}
	for _, name := range slices.Sorted(maps.Keys(old.Header)) {
		was, is := old.Header.Get(name), now.Header.Get(name)
		followsBody := name == "Etag" && old.Body != now.Body && is != ""
		grown := (name == "Allow" || name == "Access-Control-Allow-Methods") &&
			!slices.ContainsFunc(strings.Split(was, ", "), func(method string) bool { return !strings.Contains(is, method) })
		if was != is && !followsBody && !grown {
			found = append(found, fmt.Sprintf("the header %s was %q, and is %q", name, was, is))
		}
	}
	if old.Body != now.Body {
		mediaType, _, _ := mime.ParseMediaType(old.Header.Get("Content-Type"))
		found = append(found, lostInBody(mediaType, old.Body, now.Body)...)
	}
	return found
}

func lostInBody(mediaType, old, now string) []string {
	switch {
	case strings.HasSuffix(mediaType, "json"):
		return lostInParsed(parseJSON, lostInJSON, old, now)
	case strings.Contains(mediaType, "xml"):
		return lostInParsed(parseXML, lostInXML, old, now)
	}
	return []string{changed("the body", old, now)}
}

func lostInParsed[T any](parse func(string) (T, error), lost func(path string, old, now T) []string, old, now string) []string {
	was, oldErr := parse(old)
	is, err := parse(now)
	if err := errors.Join(oldErr, err); err != nil {
		return []string{fmt.Sprintf("%s (%v)", changed("the body", old, now), err)}
	}
	return lost("", was, is)
}

// changed quotes two texts from just before their first difference.
func changed(what, old, now string) string {
	same := 0
	for same < min(len(old), len(now)) && old[same] == now[same] {
		same++
	}
	from := max(0, same-40)
	return fmt.Sprintf("%s was %.120q, and is %.120q", what, old[from:], now[from:])
}

func parseJSON(text string) (value any, err error) {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.UseNumber()
	err = decoder.Decode(&value)
	return value, err
}

func lostInJSON(path string, old, now any) (found []string) {
	switch old := old.(type) {
	case object:
		if now, ok := now.(object); ok {
			for _, key := range slices.Sorted(maps.Keys(old)) {
				if value, kept := now[key]; kept {
					found = append(found, lostInJSON(path+"."+key, old[key], value)...)
				} else {
					found = append(found, "the field "+path+"."+key+" is gone")
				}
			}
			return found
		}
	case []any:
		if now, ok := now.([]any); ok && len(now) == len(old) {
			for i := range old {
				found = append(found, lostInJSON(fmt.Sprintf("%s[%d]", path, i), old[i], now[i])...)
			}
			return found
		}
	default:
		if old == now {
			return nil
		}
	}
	was, _ := json.Marshal(old)
	is, _ := json.Marshal(now)
	return []string{changed("the value at "+path, string(was), string(is))}
}

// node is an XML element, or text if it has no name.
type node struct {
	xml.StartElement
	text     string
	children []*node
}

func parseXML(text string) (*node, error) {
	decoder, open := xml.NewDecoder(strings.NewReader(text)), []*node{{}}
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return open[0], nil
		} else if err != nil {
			return nil, err
		}
		parent := open[len(open)-1]
		switch token := token.(type) {
		case xml.StartElement:
			child := &node{StartElement: token.Copy()}
			parent.children, open = append(parent.children, child), append(open, child)
		case xml.EndElement:
			open = open[:len(open)-1]
		case xml.CharData:
			if strings.TrimSpace(string(token)) != "" {
				parent.children = append(parent.children, &node{text: string(token)})
			}
		}
	}
}

// lostInXML allows new attributes, and children with new names. One more child of a known name is one more list item.
func lostInXML(path string, old, now *node) (found []string) {
	if old.text != now.text {
		return []string{changed("the text in "+path, old.text, now.text)}
	}
	for _, attribute := range old.Attr {
		if !slices.Contains(now.Attr, attribute) {
			found = append(found, fmt.Sprintf("%s no longer has %s=%q", path, attribute.Name.Local, attribute.Value))
		}
	}
	sameName := func(a, b *node) bool { return a.Name == b.Name }
	kept := slices.DeleteFunc(slices.Clone(now.children), func(child *node) bool {
		return child.text == "" && !slices.ContainsFunc(old.children, func(known *node) bool { return sameName(known, child) })
	})
	if !slices.EqualFunc(old.children, kept, sameName) {
		return append(found, changed("the content of "+path, namesOf(old.children), namesOf(kept)))
	}
	for i, child := range old.children {
		found = append(found, lostInXML(path+"/"+child.Name.Local, child, kept[i])...)
	}
	return found
}

func namesOf(nodes []*node) (names string) {
	for _, n := range nodes {
		names += "<" + n.Name.Local + ">" + n.text
	}
	return names
}

// complaints lists the losses of all replies, and each correction that has made no difference.
func complaints(old, now replies, corrected map[string]correction) (found []string) {
	for _, request := range slices.Sorted(maps.Keys(old)) {
		lost := losses(mask(old[request], withoutCorrected), mask(now[request], withoutCorrected))
		switch fix, listed := corrected[request]; {
		case listed && len(lost) == 0:
			found = append(found, request+": it is listed as corrected, but its reply is the same: "+fix.fault)
		case listed && now[request].Status != fix.status:
			found = append(found, fmt.Sprintf("%s: it was corrected to %d, and is %d", request, fix.status, now[request].Status))
		case !listed && len(lost) > 0:
			found = append(found, request+": "+strings.Join(lost[:min(len(lost), 3)], "; "))
		}
	}
	return found
}

func TestLossesAreFoundAndAdditionsAreNot(t *testing.T) {
	for _, c := range []struct{ format, old, now, want string }{
		{"json", `{"a":1,"b":[{"c":null}]}`, `{"b":[{"c":null,"d":2}], "a":1, "e":3}`, ""},
		{"json", `{"a":[{"b":null}]}`, `{"a":[{}]}`, "the field .a[0].b is gone"},
		{"json", `{"a":1}`, `{"a":"1"}`, "the value at .a was"},
		{"json", `{"a":9007199254740993}`, `{"a":9007199254740992}`, "the value at .a was"},
		{"json", `{"a":[]}`, `{"a":null}`, "the value at .a was"},
		{"json", `{"a":null}`, `{"a":{}}`, "the value at .a was"},
		{"json", `[1,2]`, `[2,1]`, "the value at [0] was"},
		{"json", `[1]`, `[1,2]`, `was "[1]", and is "[1,2]"`},
		{"json", `{}`, `{`, "unexpected EOF"},
		{"xml", `<a x="1"><b>t</b></a>`, `<a y="2" x="1"> <c/> <b>t</b></a>`, ""},
		{"xml", `<a x="1"/>`, `<a x="2"/>`, `/a no longer has x="1"`},
		{"xml", `<a><b>t</b></a>`, `<a><b>u</b></a>`, "the text in /a/b"},
		{"xml", `<a><b/></a>`, `<a><b>u</b></a>`, "the content of /a/b"},
		{"xml", `<a><b/><c/></a>`, `<a><c/></a>`, "the content of /a"},
		{"xml", `<a><b/></a>`, `<a><b/><b/></a>`, "the content of /a"},
		{"xml", `<a><b xmlns="x"/></a>`, `<a><b xmlns="y"/></a>`, "the content of /a"},
		{"csv", "a,b", "a,b,c", "the body was"},
		{"html", pageStart + `"dark">`, "<p>", ""},
		{"html", "<p>One</p>", "<p>Two</p>", "the body was"},
	} {
		header := http.Header{"Content-Type": {"text/" + c.format}}
		got := strings.Join(losses(servertest.Reply{Header: header, Body: c.old}, servertest.Reply{Header: header, Body: c.now}), "\n")
		assert.Contains(t, got, c.want, c.now)
		assert.Equal(t, c.want == "", got == "", "%s: %s", c.now, got)
	}
}

func TestStatusesHeadersAndCorrectionsAreCompared(t *testing.T) {
	ok := servertest.Reply{Status: 200}
	old := replies{"fixed": {Status: 400}, "header": {Status: 200, Header: http.Header{"Etag": {"1"}}}, "same": ok, "stale": ok, "status": ok, "worse": {Status: 400}}
	now := replies{"fixed": ok, "header": ok, "same": ok, "stale": ok, "status": {Status: 404, Body: "None."}, "worse": {Status: 500}}
	assert.Equal(t, []string{
		`header: the header Etag was "1", and is ""`,
		"stale: it is listed as corrected, but its reply is the same: why",
		"status: the status was 200, and is 404: None.",
		"worse: it was corrected to 200, and is 500",
	}, complaints(old, now, map[string]correction{"fixed": {"why", 200}, "stale": {"why", 200}, "worse": {"why", 200}}))
}
