package manual_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"mime"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/stretchr/testify/require"

	"pressmark/internal/testkit/servertest"
)

// validatingProxy is a proxy that validates every exchange against the OpenAPI description.
type validatingProxy struct {
	t          *testing.T
	operations []operation
	compiler   *jsonschema.Compiler

	mu sync.Mutex
	// seen has each reply that was checked, by its name; first has each operation's first success.
	seen  map[string]bool
	first map[string]exchange
}

type exchange struct {
	variables map[string]string
	query     string
	header    http.Header
	status    int
}

func replyName(o operation, status, mediaType string) string {
	return strings.TrimSpace(fmt.Sprintf("%s: %s %s", o, status, mediaType))
}

func isJSON(mediaType string) bool { return strings.HasSuffix(mediaType, "json") }

// validated sends the server's clients through a validatingProxy.
func validated(t *testing.T, s *servertest.Server) *validatingProxy {
	description := s.Get("/openapi.json").Is(200).Body
	r := &validatingProxy{t: t, operations: operationsOf(t, description), compiler: jsonschema.NewCompiler(), seen: map[string]bool{}, first: map[string]exchange{}}
	doc, err := jsonschema.UnmarshalJSON(strings.NewReader(description))
	require.NoError(t, err)
	closeObjects(doc)
	r.compiler.AssertFormat()
	require.NoError(t, r.compiler.AddResource("urn:openapi", doc))

	target, err := url.Parse(s.URL)
	require.NoError(t, err)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		sent := reread(&request.Body)
		request.Header.Del("Accept-Encoding")
		proxy := httputil.NewSingleHostReverseProxy(target)
		proxy.ModifyResponse = func(reply *http.Response) error {
			if err := r.judge(request, sent, reply); err != nil {
				t.Errorf("%s %s gave %d: %v", request.Method, request.URL, reply.StatusCode, err)
			}
			return nil
		}
		proxy.ServeHTTP(w, request)
	}))
	t.Cleanup(front.Close)
	s.URL, s.Admin.URL = front.URL, front.URL
	return r
}

// closeObjects makes a field that is not described a fault. The served document
// allows such fields, so that a generated client outlasts a release that adds one.
func closeObjects(node any) {
	switch node := node.(type) {
	case map[string]any:
		if node["type"] == "object" && node["properties"] != nil {
			node["additionalProperties"] = false
		}
		for _, child := range node {
			closeObjects(child)
		}
	case []any:
		for _, child := range node {
			closeObjects(child)
		}
	}
}

func reread(body *io.ReadCloser) []byte {
	data, _ := io.ReadAll(*body) // what is cut off fails its check
	_ = (*body).Close()
	*body = io.NopCloser(bytes.NewReader(data))
	return data
}

func (r *validatingProxy) judge(request *http.Request, sent []byte, reply *http.Response) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	path := request.URL.EscapedPath()
	i := slices.IndexFunc(r.operations, func(o operation) bool { return o.method == request.Method && o.matcher.MatchString(path) })
	if i < 0 {
		return fmt.Errorf("no operation has this address")
	}
	o := r.operations[i]
	if err := r.judgeReply(o, reply); err != nil || reply.StatusCode >= 400 {
		return err
	}
	if _, known := r.first[o.OperationID]; !known {
		e := exchange{map[string]string{}, request.URL.RawQuery, request.Header, reply.StatusCode}
		for i, value := range o.matcher.FindStringSubmatch(path) {
			e.variables[o.matcher.SubexpNames()[i]] = value
		}
		r.first[o.OperationID] = e
	}
	return r.validateRequest(o, request, sent)
}

func (o operation) pointer() string {
	return "#/paths/" + step(o.path) + "/" + strings.ToLower(o.method)
}

func step(key string) string { return url.PathEscape(strings.ReplaceAll(key, "/", "~1")) }

// validateRequest checks that what the server took is also what the description asks for.
func (r *validatingProxy) validateRequest(o operation, request *http.Request, sent []byte) error {
	for key := range request.URL.Query() {
		if name, _, _ := strings.Cut(key, "["); o.Parameters.GetByInAndName("query", name) == nil {
			return fmt.Errorf("%s has no parameter %s", o, name)
		}
	}
	switch {
	case o.RequestBody == nil && len(sent) > 0:
		return fmt.Errorf("%s takes no body", o)
	case o.RequestBody != nil && o.RequestBody.Value.Content["application/json"] != nil:
		return r.validate(o.pointer()+"/requestBody/content/application~1json/schema", sent)
	}
	return nil
}

func (r *validatingProxy) judgeReply(o operation, reply *http.Response) error {
	status := strconv.Itoa(reply.StatusCode)
	if o.Responses.Value(status) == nil {
		status = status[:1] + "XX"
	}
	described := o.Responses.Value(status)
	if described == nil {
		return fmt.Errorf("%s has no such reply: %.300s", o, reread(&reply.Body))
	}
	for name, header := range described.Value.Headers {
		if header.Value.Required && reply.Header.Get(name) == "" {
			return fmt.Errorf("it lacks the header %s", name)
		}
	}
	mediaType, _, _ := mime.ParseMediaType(reply.Header.Get("Content-Type"))
	if len(described.Value.Content) > 0 && described.Value.Content.Get(mediaType) == nil || len(described.Value.Content) == 0 && reply.ContentLength > 0 {
		return fmt.Errorf("%s has no such reply in %q", o, mediaType)
	}
	if described.Value.Content[mediaType] == nil {
		return nil
	}
	if r.seen[replyName(o, status, mediaType)] = true; !isJSON(mediaType) {
		return nil
	}
	pointer := o.pointer() + "/responses/" + status
	if described.Ref != "" {
		pointer = described.Ref
	}
	return r.validate(pointer+"/content/"+step(mediaType)+"/schema", reread(&reply.Body))
}

func (r *validatingProxy) validate(pointer string, body json.RawMessage) error {
	schema, err := r.compiler.Compile("urn:openapi" + pointer)
	if err != nil {
		return err
	}
	value, err := jsonschema.UnmarshalJSON(bytes.NewReader(body))
	if err != nil {
		return err
	}
	return schema.Validate(value)
}

// repeatReads sends each read that succeeded again: to each of its aliases, and for each of its formats.
func (r *validatingProxy) repeatReads(c client) {
	for _, o := range r.operations {
		r.mu.Lock()
		e, succeeded := r.first[cmp.Or(o.aliasOf(), o.OperationID)]
		r.mu.Unlock()
		spendsToken := strings.Contains(o.path, "/refresh-token/") || o.method == http.MethodGet && strings.Contains(o.path, "/logout")
		if !succeeded || spendsToken || o.method != http.MethodGet && o.method != http.MethodOptions {
			continue
		}
		c.Header = e.header
		address := o.fill(e.variables) + "?" + e.query
		if o.aliasOf() != "" {
			c.Do(o.method, address, nil).Is(e.status)
		}
		for mediaType := range contentOf(o.Responses.Status(http.StatusOK)) {
			if mediaType != "text/event-stream" {
				c.With("Accept", strings.Replace(mediaType, "text/html", "text/html,application/xhtml+xml", 1)).Do(o.method, address, nil)
			}
		}
	}
}

func contentOf(reply *openapi3.ResponseRef) openapi3.Content {
	if reply == nil {
		return nil
	}
	return reply.Value.Content
}

// unseen lists the operations of the APIs that never succeeded, and their own JSON replies that never came.
func (r *validatingProxy) unseen() (names []string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, o := range r.operations {
		if o.aliasOf() != "" {
			continue
		}
		replies := len(names)
		for status, reply := range o.Responses.Map() {
			for mediaType := range reply.Value.Content {
				if name := replyName(o, status, mediaType); reply.Ref == "" && isJSON(mediaType) && !r.seen[name] {
					names = append(names, name)
				}
			}
		}
		_, succeeded := r.first[o.OperationID]
		if !succeeded && len(names) == replies && o.Tags[0] != "Pages" && !r.seen[replyName(o, "404", "text/html")] {
			names = append(names, o.String())
		}
	}
	return names
}
