package library

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/internal/fault"
	"pressmark/internal/http/httpkit"
	"pressmark/projections/library"
	"pressmark/readapi/wire"
)

func (c call) listItems() error {
	q, err := c.query()
	if err != nil {
		return err
	}
	c.filterByIDs(&q)
	found, err := c.Items.List(c.ctx, library.Query{Query: q})
	objects := make([]record, len(found.Items))
	for i := 0; err == nil && i < len(objects); i++ {
		objects[i], err = c.itemObject(found.Items[i])
	}
	if err != nil {
		return err
	}
	return c.sendObjects(objects, q, found.Total)
}

func (c call) getItem() error {
	field, value := httpkit.Query(c.r, "loadByFieldName"), strings.TrimPrefix(c.id, "uuid=")
	switch {
	case field != "":
	case strings.Contains(value, ","):
		return c.listItems()
	case uuid.Validate(value) == nil:
		field = "uuid"
	default:
		field = "id"
	}
	item, err := c.Items.First(c.ctx, field, value)
	if err == nil && httpkit.Negotiate(c.r) == httpkit.Page && c.r.URL.RawQuery == "" {
		return httpkit.Redirect{Status: http.StatusSeeOther, Location: c.Site.URL(c.r, wire.TitlePage(item.Ident.UUID))}
	}
	if err == nil {
		err = c.orderExports(item)
	}
	if err != nil {
		return err
	}
	object, err := c.itemObject(item)
	if err != nil {
		return err
	}
	return c.sendObject(object)
}

func (c call) mayRead(item library.Item) bool {
	return access.Decide(access.CallerOf(c.ctx), item.Standing).Visible()
}

// orderExports has a book's missing exports built. They are listed once they are.
func (c call) orderExports(item library.Item) error {
	if item.Kind != content.Book || !c.mayRead(item) {
		return nil
	}
	for format := range library.Exports {
		if slices.ContainsFunc(item.Files, func(f library.File) bool { return f.Export == format }) {
			continue
		}
		if err := c.OrderExport(c.ctx, item.Ident, format); err != nil {
			return err
		}
	}
	return nil
}

func (c call) itemObject(item library.Item) (record, error) {
	files, err := c.filesOf(item)
	attributes := record{
		"label": item.Title, "abstract": item.Abstract, "uuid": item.Ident.UUID, "access": item.Standing.Level,
		"creators": httpkit.List(item.Creators), "isbn": httpkit.List(item.ISBN), "languages": httpkit.List(item.Languages),
		"subjects": httpkit.List(item.Subjects), "published_date": httpkit.List(item.Dates), "file_resources": files,
		"publisher": httpkit.OrNull(item.Edition.Publisher), "doi": httpkit.OrNull(item.Edition.DOI), "series": httpkit.OrNull(item.Edition.Series.String()),
	}
	return c.object(item.ID, attributes), err
}

// filesOf is an object by file id. A map would not keep uploads before exports.
func (c call) filesOf(item library.Item) (json.RawMessage, error) {
	if len(item.Files) == 0 {
		return json.RawMessage("[]"), nil // as PHP writes an empty map
	}
	members := make([]string, len(item.Files))
	for i, file := range item.Files {
		described, err := c.describeFile(item, file)
		var value strings.Builder
		encoder := json.NewEncoder(&value)
		encoder.SetEscapeHTML(false)
		if err := cmp.Or(err, encoder.Encode(described)); err != nil {
			return nil, err
		}
		members[i] = fmt.Sprintf(`"%d":%s`, file.ID, value.String())
	}
	return json.RawMessage("{" + strings.Join(members, ",") + "}"), nil
}

func (c call) describeFile(item library.Item, file library.File) (described record, err error) {
	described = record{"self": c.address("fileResources", file.ID), "format": file.Format, "filesize": file.Size, "accessibility": file.Accessibility}
	if len(file.Narrators) > 0 {
		described["narrator"] = narratorsOf(file.Narrators)
	}
	if c.mayRead(item) {
		described["s3_path_signed"], err = c.Links.To(c.r, item, file)
	}
	return described, err
}

// narratorsOf has the form that NNELS clients expect: [["Ann"], {"1": "Bob"}].
func narratorsOf(names []string) []any {
	list := []any{names[:1]}
	for i := 1; i < len(names); i++ {
		list = append(list, record{strconv.Itoa(i): names[i]})
	}
	return list
}

func (c call) fileObject(id int64) (record, error) {
	item, file, err := c.Items.File(c.ctx, id)
	if err != nil {
		return nil, err
	}
	attributes, err := c.describeFile(item, file)
	attributes["label"], attributes["repo_item"] = wire.FileName(item, file), c.address("repo_items", item.ID)
	return c.object(id, attributes), err
}

func (c call) getFile() error {
	if strings.Contains(c.id, ",") {
		return c.listFiles()
	}
	id, err := strconv.ParseInt(c.id, 10, 64)
	if err != nil {
		return fault.New(fault.Unprocessable, "No file has the id %q.", c.id)
	}
	object, err := c.fileObject(id)
	if err != nil {
		return err
	}
	return c.sendObject(object)
}

func (c call) listFiles() error {
	q, err := c.query()
	if err != nil {
		return err
	}
	c.filterByIDs(&q)
	ids, total, err := c.Items.FileIDs(c.ctx, q)
	objects := make([]record, len(ids))
	for i := 0; err == nil && i < len(ids); i++ {
		objects[i], err = c.fileObject(ids[i])
	}
	if err != nil {
		return err
	}
	return c.sendObjects(objects, q, total)
}
