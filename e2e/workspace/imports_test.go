package workspace_test

import (
	"testing"

	"pressmark/internal/testkit/browsertest"
	"pressmark/internal/testkit/servertest"
)

func TestImportingRecords(t *testing.T) {
	s := start(t)
	s.User("root", "g:administrators")
	const sheet = "Title,Creator,Date,Subject,ISBN,Language,Price\nTides,\"Quill, Ada, 1900-1980\",1950,Sea; Moon,0306406152,eng,12\n,Nobody,,,,,\n" + markup + ",Tidal Press,1/2/1951,Sea,,,\n"
	b := visit(browsertest.Open(t, s.URL), "root", "/workspace/catalogue").Press("import records")
	b.Choose(saved(t, "books.csv", []byte(sheet))).Press("Import").
		Shows("2 records created, 0 updated and 0 unchanged. 1 could not be imported.", "record 2, on line 3: it has no title", "Price", markup).Accessible("imports")
	b.Press("Tides").Shows("Quill, Ada", "Moon", "English", "MARCXML", "Source (CSV)").Accessible("imported-record")
	b.Press("Edit").Accessible("imported-record-form").Press("Save").Shows("Nothing")

	b.Go("/workspace/imports").Press("Undo").Shows("are withdrawn").Press("Undo the import").Shows("7 records withdrawn, 0 restored and 0 left.", "undone")
	s.Get("/catalog/search?q=Tides").Field("total", 0)

	s.Session("root").Get("/workspace/imports").Lacks("other files")
	s.Admin.UploadTo("/catalog/imports", []servertest.File{
		{Field: "file", Name: "ebb.csv", Content: []byte("title\nEbb\n")}, {Field: "file", Name: "flood.csv", Content: []byte("title\nFlood\n")},
	}).Is(200)
	b.Go("/workspace/imports").Shows(".csv and other files")
}
