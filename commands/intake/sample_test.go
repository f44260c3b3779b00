package intake_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"pressmark/commands/intake"
	"pressmark/domain/content"
	"pressmark/internal/format/sample"
	"pressmark/internal/platform/blob"
)

func TestTheTextbookCanBePublished(t *testing.T) {
	epub, err := sample.Textbook()
	require.NoError(t, err)
	again, err := sample.Textbook()
	require.NoError(t, err)
	require.Equal(t, epub, again)

	submission, err := intake.Local(t.Context(), bytes.NewReader(epub), int64(len(epub)), "sample.epub", &blob.Memory{})
	require.NoError(t, err)
	require.Empty(t, submission.Problems)
	require.Empty(t, submission.Warnings)
	require.Equal(t, []string{"admin"}, submission.People())
	book := submission.Works[len(submission.Works)-1]
	require.Equal(t, sample.TextbookID, book.UUID.String())
	require.Equal(t, "textbook", book.Metadata.PrintStyle)
	require.True(t, content.Publishable(book.Metadata.License.URL))
	require.NotEmpty(t, book.Cover)
}
