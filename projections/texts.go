package projections

import (
	"context"

	"github.com/lib/pq"

	"pressmark/internal/platform/blob"
	"pressmark/internal/platform/textindex"
	"pressmark/internal/text/fulltext"
)

// PlainText is a text to index that is in no blob. Its key cannot be a blob's.
func PlainText(text string, language fulltext.Language) textindex.Source {
	return textindex.Source{Key: "=" + string(blob.Sum([]byte(text))), Language: language, Load: func() (string, error) { return text, nil }}
}

// DropUnusedTexts removes from the model's text index those of the released
// texts that its table uses no longer names.
func (s Step) DropUnusedTexts(ctx context.Context, released []textindex.ID) error {
	if len(released) == 0 {
		return nil
	}
	var unused []textindex.ID
	err := s.Tx.SelectContext(ctx, &unused, `SELECT DISTINCT id FROM unnest($1::integer[]) AS id
		WHERE NOT EXISTS (SELECT FROM uses WHERE text = id OFFSET 0)`, pq.Array(released))
	if err != nil {
		return err
	}
	return s.Texts.Remove(ctx, unused)
}
