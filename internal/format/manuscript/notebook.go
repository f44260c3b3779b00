package manuscript

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// lines is a text that a notebook may store as a list of its lines.
type lines string

func (l *lines) UnmarshalJSON(data []byte) error {
	var value any
	err := json.Unmarshal(data, &value)
	var text strings.Builder
	for _, line := range listOf(value) {
		if line, ok := line.(string); ok {
			text.WriteString(line)
		}
	}
	*l = lines(text.String())
	return err
}

type notebookCell struct {
	Type        string `json:"cell_type"`
	Source      lines
	Metadata    struct{ Tags []string }
	Attachments map[string]map[string]lines
	Outputs     []struct {
		Text      lines
		Data      map[string]lines
		Traceback []string
	}
}

var terminalColour = regexp.MustCompile("\x1b\\[[0-9;]*[A-Za-z]")

// notebook writes a Jupyter notebook as Markdown, with the outputs that it has stored.
func (c *conversion) notebook(file, text string) string {
	var book struct {
		Cells    []notebookCell
		Metadata struct{ Kernelspec struct{ Language string } }
	}
	if err := json.Unmarshal([]byte(text), &book); err != nil || book.Cells == nil {
		c.invalid("%s is not a Jupyter notebook of version 4", file)
	}
	delete(c.texts, file) // its lines would mean nothing to its author
	var out strings.Builder
	for _, cell := range book.Cells {
		tags, source := strings.ReplaceAll(strings.Join(cell.Metadata.Tags, " "), "_", "-"), string(cell.Source)
		if strings.Contains(tags, "remove-cell") {
			continue
		}
		for name, data := range cell.Attachments {
			source = strings.ReplaceAll(source, "attachment:"+name, c.storedPicture(file, data))
		}
		if cell.Type != "code" {
			out.WriteString(source + "\n\n")
			continue
		}
		if !strings.Contains(tags, "remove-input") && !isBlank(source) {
			out.WriteString(codeBlock(book.Metadata.Kernelspec.Language, source) + "\n")
		}
		if !strings.Contains(tags, "remove-output") {
			c.writeOutputs(&out, file, cell)
		}
	}
	return out.String()
}

func (c *conversion) writeOutputs(out *strings.Builder, file string, cell notebookCell) {
	for _, output := range cell.Outputs {
		html := string(output.Data["text/html"])
		switch name := c.storedPicture(file, output.Data); {
		case name != "":
			out.WriteString(picture(name, "", "") + "\n")
		case output.Data["text/markdown"]+output.Data["text/latex"] != "":
			out.WriteString(string(cmp.Or(output.Data["text/markdown"], output.Data["text/latex"])) + "\n\n")
		case html != "" && !strings.Contains(html, "<script"):
			out.WriteString(strings.ReplaceAll(html, "\n", " ") + "\n\n")
		default:
			if html != "" {
				c.warn(file, "the output of %q needs a script, so only its text is shown", excerpt(string(cell.Source)))
			}
			text := cmp.Or(string(output.Text), string(output.Data["text/plain"]), strings.Join(output.Traceback, "\n"))
			out.WriteString(codeBlock("output", terminalColour.ReplaceAllString(text, "")) + "\n")
		}
	}
}

// storedPicture makes a file of the picture among some data, and gives its name. That is empty if there is none.
func (c *conversion) storedPicture(notebook string, data map[string]lines) string {
	for _, kind := range [][2]string{{"image/png", ".png"}, {"image/jpeg", ".jpg"}, {"image/gif", ".gif"}, {"image/svg+xml", ".svg"}} {
		content, err := base64.StdEncoding.DecodeString(string(data[kind[0]]))
		if kind[1] == ".svg" {
			content, err = []byte(data[kind[0]]), nil
		}
		if err != nil {
			c.warn(notebook, "a stored picture is damaged, and was left out")
		} else if len(content) > 0 {
			name := fmt.Sprintf("output-%.8x%s", sha256.Sum256(content), kind[1])
			c.byPath["/"+name] = fileOf(name, content)
			return name
		}
	}
	return ""
}

func fileOf(name string, content []byte) *File {
	return &File{name, int64(len(content)), func() (io.ReadCloser, error) { return io.NopCloser(bytes.NewReader(content)), nil }}
}
