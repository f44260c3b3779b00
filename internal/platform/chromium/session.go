package chromium

import (
	"bufio"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"pressmark/internal/fault"
)

const (
	// origin can never resolve, and as a web origin it cannot load local files.
	origin = "http://export.invalid/"
	policy = "default-src 'none'; img-src 'self' data:; font-src 'self' data:; style-src 'self' 'unsafe-inline'"
	// maxFile is what fits in one message of the DevTools protocol.
	maxFile = 72 << 20
)

var errEnded = errors.New("the browser ended early")

type params = map[string]any

type message struct {
	ID     int             `json:"id"`
	Method string          `json:"method"`
	Params json.RawMessage `json:"params"`
	Result json.RawMessage `json:"result"`
	Error  *struct {
		Message string `json:"message"`
	} `json:"error"`
}

// session speaks the DevTools protocol. It keeps the first error, after which
// its calls do nothing.
type session struct {
	out   io.Writer
	in    *bufio.Reader
	files Files

	id     string
	world  int // the context of the caller's scripts
	calls  int
	loaded map[string]bool // by loader id
	err    error
}

func newSession(out io.Writer, in io.Reader, files Files) *session {
	return &session{out: out, in: bufio.NewReader(in), files: files, loaded: map[string]bool{}}
}

func (s *session) open(document string) error {
	var reply struct{ TargetID, SessionID, FrameID, LoaderID, ErrorText string }
	s.call("Target.createTarget", params{"url": "about:blank"}, &reply)
	s.call("Target.attachToTarget", params{"targetId": reply.TargetID, "flatten": true}, &reply)
	s.id = reply.SessionID
	s.call("Emulation.setScriptExecutionDisabled", params{"value": true}, nil)
	s.call("Emulation.setEmulatedMedia", params{"media": "print"}, nil)
	s.call("Emulation.setScrollbarsHidden", params{"hidden": true}, nil)
	s.call("Fetch.enable", params{}, nil)
	s.call("Inspector.enable", params{}, nil)
	s.call("Page.enable", params{}, nil)
	s.call("Page.setLifecycleEventsEnabled", params{"enabled": true}, nil)
	s.call("Page.navigate", params{"url": origin + document}, &reply)
	if s.err == nil && reply.ErrorText != "" {
		return fmt.Errorf("open %s: %s", document, reply.ErrorText)
	}
	for s.err == nil && !s.loaded[reply.LoaderID] {
		s.receive()
	}
	var world struct{ ExecutionContextID int }
	s.call("Page.createIsolatedWorld", params{"frameId": reply.FrameID}, &world)
	s.world = world.ExecutionContextID
	return s.err
}

// Document is loaded, and laid out with the styles for print.
type Document struct{ s *session }

// Resize sets the window, in CSS pixels, in which scripts measure the document.
func (d Document) Resize(width, height int) error {
	d.s.call("Emulation.setDeviceMetricsOverride", params{"width": width, "height": height, "deviceScaleFactor": 1, "mobile": false}, nil)
	return d.s.err
}

// Run evaluates a script of the caller's, and decodes its value into result unless that is nil.
func (d Document) Run(script string, result any) error {
	var reply struct {
		Result           struct{ Value json.RawMessage }
		ExceptionDetails *struct{ Exception struct{ Description string } }
	}
	d.s.call("Runtime.evaluate", params{"expression": script, "contextId": d.s.world, "returnByValue": true, "awaitPromise": true}, &reply)
	switch {
	case d.s.err != nil:
		return d.s.err
	case reply.ExceptionDetails != nil:
		return fmt.Errorf("prepare the document: %s", reply.ExceptionDetails.Exception.Description)
	case result == nil:
		return nil
	}
	return json.Unmarshal(reply.Result.Value, result)
}

// Print writes the document as it is now. A tagged PDF is one for screen readers too, and takes longer.
func (d Document) Print(w io.Writer, tagged bool) error {
	var reply struct{ Stream string }
	d.s.call("Page.printToPDF", params{"transferMode": "ReturnAsStream", "preferCSSPageSize": true, "printBackground": true, "generateTaggedPDF": tagged}, &reply)
	d.s.copyStream(w, reply.Stream)
	return d.s.err
}

func (s *session) copyStream(w io.Writer, handle string) {
	for s.err == nil {
		var chunk struct {
			Data               string
			Base64Encoded, EOF bool
		}
		s.call("IO.read", params{"handle": handle, "size": 1 << 20}, &chunk)
		var data io.Reader = strings.NewReader(chunk.Data)
		if chunk.Base64Encoded {
			data = base64.NewDecoder(base64.StdEncoding, data)
		}
		_, err := io.Copy(w, data)
		if s.fail(err); chunk.EOF {
			return
		}
	}
}

func (s *session) fail(err error) {
	if s.err == nil {
		s.err = err
	}
}

func (s *session) send(method string, arguments params) {
	if s.err != nil {
		return
	}
	s.calls++
	command := params{"id": s.calls, "method": method, "params": arguments}
	if s.id != "" {
		command["sessionId"] = s.id
	}
	data, err := json.Marshal(command)
	s.fail(err)
	if _, err := s.out.Write(append(data, 0)); err != nil {
		s.fail(errEnded)
	}
}

func (s *session) call(method string, arguments params, result any) {
	s.send(method, arguments)
	for id := s.calls; s.err == nil; {
		switch m := s.receive(); {
		case m.ID != id:
		case m.Error != nil:
			s.fail(fmt.Errorf("%s: %s", method, m.Error.Message))
		default:
			if result != nil {
				s.fail(json.Unmarshal(m.Result, result))
			}
			return
		}
	}
}

// receive reads one message, and acts on it if it is an event.
func (s *session) receive() (m message) {
	data, err := s.in.ReadBytes(0)
	if err != nil {
		s.fail(errEnded)
		return m
	}
	s.fail(json.Unmarshal(data[:len(data)-1], &m))
	var event struct {
		Name, LoaderID, RequestID string
		Request                   struct{ URL string }
	}
	switch m.Method {
	case "Inspector.targetCrashed":
		s.fail(errEnded)
	case "Page.lifecycleEvent":
		if s.fail(json.Unmarshal(m.Params, &event)); event.Name == "load" {
			s.loaded[event.LoaderID] = true
		}
	case "Fetch.requestPaused":
		s.fail(json.Unmarshal(m.Params, &event))
		s.answer(event.RequestID, event.Request.URL)
	}
	return m
}

func (s *session) answer(request, url string) {
	body, mediaType, err := s.read(url)
	if errors.Is(err, fs.ErrNotExist) {
		s.send("Fetch.failRequest", params{"requestId": request, "errorReason": "BlockedByClient"})
		return
	}
	s.fail(err)
	s.send("Fetch.fulfillRequest", params{
		"requestId": request, "responseCode": 200, "body": body,
		"responseHeaders": []params{{"name": "Content-Type", "value": mediaType}, {"name": "Content-Security-Policy", "value": policy}},
	})
}

func (s *session) read(url string) (body []byte, mediaType string, err error) {
	name, ours := strings.CutPrefix(url, origin)
	if !ours {
		return nil, "", fs.ErrNotExist
	}
	content, mediaType, err := s.files(name)
	if err != nil {
		return nil, "", err
	}
	defer content.Close()
	if body, err = io.ReadAll(io.LimitReader(content, maxFile+1)); len(body) > maxFile {
		err = fault.New(fault.TooLarge, "%s is larger than the %d MiB that the browser takes in one file", name, maxFile>>20)
	}
	return body, mediaType, err
}
