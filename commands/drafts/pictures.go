package drafts

import (
	"cmp"
	"context"
	"crypto/sha1"
	"encoding/hex"
	"path"
	"slices"

	"github.com/google/uuid"

	"pressmark/domain/access"
	"pressmark/domain/draft"
	"pressmark/internal/fault"
	"pressmark/internal/format/imaging"
	"pressmark/internal/format/xmltree"
	"pressmark/internal/platform/memory"
	"pressmark/internal/platform/postgres"
)

// AddPicture adds a file that the draft's pages can show.
type AddPicture struct {
	Caller access.Caller
	Book   uuid.UUID
	Name   string
	Data   []byte
}

// Run returns the file's SHA-1, by which a page names it at /resources.
func (cmd AddPicture) Run(ctx context.Context, s *Service) (string, error) {
	sum := sha1.Sum(cmd.Data)
	id, name := hex.EncodeToString(sum[:]), path.Base(cmp.Or(postgres.Storable(cmd.Name), "picture"))
	_, err := s.update(ctx, cmd.Caller, cmd.Book, func(b *Book) error {
		mediaType, err := pictureType(ctx, name, cmd.Data)
		b.Pictures = with(b.Pictures, id, draft.Picture{Hash: b.addFile(cmd.Data), Name: name, MediaType: mediaType, Size: int64(len(cmd.Data))})
		b.Publication = 0 // or it would be tidied away before a page uses it
		return err
	})
	return id, err
}

func pictureType(ctx context.Context, name string, data []byte) (string, error) {
	if mediaType := imaging.MediaType(data); slices.Contains([]string{"image/png", "image/jpeg", "image/gif", "image/webp"}, mediaType) {
		return mediaType, nil
	}
	if err := memory.Hold(ctx, "Reading the picture", xmltree.Cost(data)); err != nil {
		return "", err
	}
	if root, err := xmltree.Parse(data, xmltree.Limits{}.WithDefaults()); err == nil && root.Is(xmltree.SVG, "svg") {
		return "image/svg+xml", nil
	}
	return "", fault.New(fault.Invalid, "%.100q is not a picture that browsers show. Use PNG, JPEG, GIF, WebP or SVG.", name)
}

// Picture reads a file that was added to the draft.
func (b *Book) Picture(ctx context.Context, sha1 string) (_ draft.Picture, data []byte, err error) {
	picture, added := b.Pictures[sha1]
	if !added {
		return picture, nil, fault.New(fault.NotFound, "The draft has no such picture.")
	}
	if err = memory.Hold(ctx, "Sending the picture", 3*picture.Size); err == nil { // it comes from the database in hexadecimal
		data, err = b.file(ctx, picture.Hash)
	}
	return picture, data, err
}
