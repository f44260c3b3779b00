package epub

import (
	"crypto/sha1"
	"errors"
	"io"
	"strings"

	"github.com/google/uuid"

	"pressmark/internal/fault"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/format/zipfile"
)

// ErrDRM is wrapped by the error for a book with DRM.
var ErrDRM = errors.New("protected by DRM")

const (
	idpfObfuscation  = "http://www.idpf.org/2008/embedding"
	adobeObfuscation = "http://ns.adobe.com/pdf/enc#RC"
)

// obfuscation is the key with which the start of a font was obfuscated.
type obfuscation struct {
	key    []byte
	length int
}

func (c *Container) readEncryption() error {
	c.obfuscated = map[*zipfile.Entry]obfuscation{}
	list := c.Locate("", "META-INF/encryption.xml")
	if c.has("rights.xml") && list.Entry == nil && c.firstPageIsEncrypted() {
		return c.drmError()
	}
	if list.Entry == nil || list.Entry.Size() == 0 {
		return nil
	}
	root, err := c.Parse(list)
	if err != nil {
		return err
	}
	obfuscations := c.Packages[0].obfuscations()
	for n := range root.Descendants() {
		if n.Local != "EncryptedData" {
			continue
		}
		file := c.Locate("", attributeIn(n, "CipherReference", "URI"))
		m, known := obfuscations[attributeIn(n, "EncryptionMethod", "Algorithm")]
		if !known && file.Entry != nil {
			return c.drmError()
		}
		c.obfuscated[file.Entry] = m
	}
	return nil
}

func attributeIn(n *xmltree.Node, element, attribute string) string {
	if found := find(n, element); found != nil {
		return found.Attr(attribute)
	}
	return ""
}

func (c *Container) has(name string) bool { return c.Locate("", name).Entry != nil }

// firstPageIsEncrypted tells a Kobo book that has DRM from one whose DRM was removed.
func (c *Container) firstPageIsEncrypted() bool {
	page := c.Packages[0].first(func(item *Item) bool { return item.MediaType == XHTML })
	if page == nil {
		return false
	}
	_, err := c.Parse(page.File)
	return err != nil
}

func (c *Container) drmError() error {
	scheme := "of an unknown kind"
	switch {
	case c.has("META-INF/license.lcpl"):
		scheme = "Readium LCP"
	case c.has("META-INF/sinf.xml"):
		scheme = "Apple FairPlay"
	case c.has("META-INF/rights.xml"):
		scheme = "Adobe ADEPT"
	case c.has("rights.xml"):
		scheme = "Kobo"
	}
	return fault.New(fault.Invalid, "it is %w (%s); send a copy without it", ErrDRM, scheme)
}

func (p *Package) obfuscations() map[string]obfuscation {
	idpf := sha1.Sum([]byte(strings.NewReplacer(" ", "", "\t", "", "\r", "", "\n", "").Replace(p.Identifier)))
	var adobe uuid.UUID
	for _, identifier := range append([]string{p.Identifier}, p.Metadata.Values("dc:identifier")...) {
		if id, err := uuid.Parse(identifier); err == nil {
			adobe = id
			break
		}
	}
	return map[string]obfuscation{idpfObfuscation: {idpf[:], 1040}, adobeObfuscation: {adobe[:], 1024}}
}

// Read streams a file, with the obfuscation of a font undone.
func (c *Container) Read(file File) (io.ReadCloser, error) {
	content, err := file.Entry.Open()
	if m, ok := c.obfuscated[file.Entry]; ok && err == nil {
		content = &deobfuscator{ReadCloser: content, obfuscation: m}
	}
	return content, err
}

type deobfuscator struct {
	io.ReadCloser
	obfuscation
	offset int
}

func (u *deobfuscator) Read(p []byte) (int, error) {
	n, err := u.ReadCloser.Read(p)
	for i := 0; i < n && u.offset < u.length; i, u.offset = i+1, u.offset+1 {
		p[i] ^= u.key[u.offset%len(u.key)]
	}
	return n, err
}
