package scans_test

import (
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"context"
	"io"
	"strings"
	"testing"

	"pressmark/commands/internal/commandtest"
	"pressmark/commands/scans"
	"pressmark/domain/access"
	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/record"
	"pressmark/domain/scan"
	"pressmark/internal/fault"
	"pressmark/internal/platform/blob"
	"pressmark/internal/testkit/epubtest"
	"pressmark/internal/testkit/pgtest"
)

func TestMain(m *testing.M) { pgtest.Main(m) }

// volumes knows the volume I1 of the scans W1, and one stored file.
type volumes struct{ stored content.Resource }

func (volumes) Check(_ context.Context, scans, volume record.ID) error {
	if scans != "W1" || volume != "I1" {
		return fault.New(fault.NotFound, "no such volume")
	}
	return nil
}

func (v volumes) File(context.Context, string) (content.Sighting, error) {
	return content.Sighting{Resource: v.stored}, nil
}

var admin = access.Caller{User: "root", Groups: record.Administrators}

func upload(caller access.Caller, volume record.ID, image string) scans.UploadPage {
	return scans.UploadPage{Caller: caller, Scans: "W1", Volume: volume, Filename: "1.png", Image: io.NewSectionReader(strings.NewReader(image), 0, int64(len(image)))}
}

func TestAPageIsUploadedAndRemoved(t *testing.T) {
	f, image := commandtest.New(t), epubtest.PNG(1)
	s := &scans.Service{Store: f.Store, DB: f.DB, Volumes: volumes{}, MaxPixels: 1 << 20}
	page, err := upload(admin, "I1", image).Run(t.Context(), s)
	require.NoError(t, err)
	assert.Equal(t, []any{"1.png", "image/png"}, []any{page.File.Filename, page.File.MediaType})
	assert.Equal(t, []event.Event{scan.PageUploaded{Volume: "I1", Page: page}}, f.Then("scans-W1 PageUploaded by root"))
	stored, err := blob.Bytes(t.Context(), f.Blobs, page.File.Blob)
	require.NoError(t, err)
	assert.Equal(t, image, string(stored))

	remove := scans.RemovePage{Caller: access.Caller{User: "ada"}, Scans: "W1", Volume: "I1", Filename: "1.png"}
	assert.Equal(t, fault.Forbidden, fault.KindOf(remove.Run(t.Context(), s)))
	remove.Caller = admin
	require.NoError(t, remove.Run(t.Context(), s))
	f.Then("scans-W1 PageRemoved by root")
}

func TestUploadPageRefuses(t *testing.T) {
	f, image := commandtest.New(t), epubtest.PNG(1)
	s := &scans.Service{Store: f.Store, DB: f.DB, Volumes: volumes{content.Resource{SHA1: "taken", Blob: blob.Sum(nil)}}, MaxPixels: 1 << 20}
	for cause, cmd := range map[string]scans.UploadPage{
		"Only administrators":   upload(access.Caller{User: "ada"}, "I1", image),
		"no such volume":        upload(admin, "I2", image),
		"1.png: ":               upload(admin, "I1", "no image"),
		"SHA-1 of another file": upload(admin, "I1", image),
	} {
		_, err := cmd.Run(t.Context(), s)
		assert.ErrorContains(t, err, cause)
	}
	f.Then()
}
