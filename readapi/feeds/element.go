package feeds

import "encoding/xml"

const schemaInstance = "http://www.w3.org/2001/XMLSchema-instance"

// element is an XML element, for building documents inline. Names carry their prefixes.
type element struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Children []element
}

func group(name string, children ...element) element {
	return element{XMLName: xml.Name{Local: name}, Children: children}
}

func text(name, value string) element { return element{XMLName: xml.Name{Local: name}, Text: value} }

// texts makes an element for each value that is not empty.
func texts(name string, values ...string) (elements []element) {
	for _, value := range values {
		if value != "" {
			elements = append(elements, text(name, value))
		}
	}
	return elements
}

func (e element) with(name, value string) element {
	e.Attrs = append(e.Attrs, xml.Attr{Name: xml.Name{Local: name}, Value: value})
	return e
}

func (e element) withSchema(namespace, schema string) element {
	return e.with("xmlns:xsi", schemaInstance).with("xsi:schemaLocation", namespace+" "+schema)
}
