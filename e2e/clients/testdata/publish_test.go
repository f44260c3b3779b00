package publish_test

import (
	"context"
	"os"
	"strings"
	"testing"
	"time"

	ht "github.com/ogen-go/ogen/http"
	"github.com/ogen-go/ogen/ogenerrors"

	"pressmark/tools/ogen/pressmark" // the generated package, in your own module
)

func TestPublishAndReadBack(t *testing.T) {
	ctx := t.Context()
	client, err := pressmark.NewClient(os.Getenv("PRESSMARK_SERVER"), apiKey(os.Getenv("PRESSMARK_KEY")))
	if err != nil {
		t.Fatal(err)
	}
	epub, err := os.Open("book.epub")
	if err != nil {
		t.Fatal(err)
	}
	defer epub.Close()

	status := expect[pressmark.Publication](client.Submit(ctx, &pressmark.UploadMultipart{
		Epub:    pressmark.NewOptMultipartFile(ht.MultipartFile{Name: "book.epub", File: epub}),
		Message: pressmark.NewOptString("Sent from Go"),
		Access:  pressmark.NewOptAccess(pressmark.AccessOpen),
	}, pressmark.SubmitParams{}))
	publication := pressmark.GetPublicationParams{Publication: status.Publication.Int}
	for {
		status = expect[pressmark.Publication](client.GetPublication(ctx, publication))
		if status.State != pressmark.PublicationStateProcessing && status.State != pressmark.PublicationStatePublishing {
			break
		}
		time.Sleep(50 * time.Millisecond)
	}
	if status.State != pressmark.PublicationStateDoneSuccess {
		t.Fatalf("not published: %+v", status)
	}

	id := string(status.Books[0])
	book := expect[pressmark.WorkHeaders](client.GetContents(ctx, pressmark.GetContentsParams{Idents: id})).Response
	firstPage := string(book.Tree.Value.Contents[0].ID)
	page := expect[pressmark.WorkHeaders](client.GetContents(ctx, pressmark.GetContentsParams{Idents: firstPage})).Response
	if book.Title != "Tides" || !strings.Contains(page.Content.Value, "The tide turns.") {
		t.Errorf("the book %q begins with %q", book.Title, page.Content.Value)
	}
	if extras := expect[pressmark.WorkExtras](client.GetWorkExtras(ctx, pressmark.GetWorkExtrasParams{Idents: id})); !extras.IsLatest {
		t.Errorf("it is not the latest version: %+v", extras)
	}
	if diff := expect[pressmark.GetDiffOK](client.GetDiff(ctx, pressmark.GetDiffParams{Idents: id})); len(diff.BookDiff.Added) != 1 {
		t.Errorf("its first version does not add one page: %+v", diff)
	}
	expect[pressmark.GetExportOKApplicationEpubZip](client.GetExport(ctx, pressmark.GetExportParams{File: id + ".epub"}))
}

// expect panics unless a call gave a reply of type T.
func expect[T any](reply any, err error) *T {
	if err != nil {
		panic(err)
	}
	return reply.(*T)
}

// apiKey is a pressmark.SecuritySource that sends a key, and no other credential.
type apiKey string

func (k apiKey) Key(context.Context, pressmark.OperationName) (pressmark.Key, error) {
	return pressmark.Key{APIKey: string(k)}, nil
}

func (apiKey) Basic(context.Context, pressmark.OperationName) (pressmark.Basic, error) {
	return pressmark.Basic{}, ogenerrors.ErrSkipClientSecurity
}

func (apiKey) Bearer(context.Context, pressmark.OperationName) (pressmark.Bearer, error) {
	return pressmark.Bearer{}, ogenerrors.ErrSkipClientSecurity
}

func (apiKey) Session(context.Context, pressmark.OperationName) (pressmark.Session, error) {
	return pressmark.Session{}, ogenerrors.ErrSkipClientSecurity
}

func (apiKey) Token(context.Context, pressmark.OperationName) (pressmark.Token, error) {
	return pressmark.Token{}, ogenerrors.ErrSkipClientSecurity
}
