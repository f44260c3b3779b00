package scans

import (
	"io"
	"net/http"

	"pressmark/domain/access"
	"pressmark/domain/record"
	"pressmark/internal/format/imaging"
	"pressmark/internal/http/httpkit"
	"pressmark/internal/platform/spool"
)

// Register adds the write routes.
func (s *Service) Register(r *httpkit.Router) {
	const pattern = "/scans/{scans}/{volume}/{filename}"
	admin := access.Require(record.Administrators...)
	r.Put(pattern, httpkit.Bearer(s.putPage, admin), httpkit.StreamsBody)
	r.Delete(pattern, httpkit.Bearer(s.deletePage, admin))
}

// volumeOf refuses an unknown volume before a large body is read.
func (s *Service) volumeOf(r *http.Request) (scans, volume record.ID, err error) {
	if scans, err = record.ParseTyped(httpkit.Var(r, "scans"), record.ImageInstance); err != nil {
		return "", "", err
	}
	if volume, err = record.ParseQName(httpkit.Var(r, "volume")); err != nil {
		return "", "", err
	}
	return scans, volume, s.Volumes.Check(r.Context(), scans, volume)
}

func (s *Service) putPage(w http.ResponseWriter, r *http.Request) (err error) {
	cmd := UploadPage{Caller: access.CallerOf(r.Context()), Filename: httpkit.Var(r, "filename")}
	if cmd.Scans, cmd.Volume, err = s.volumeOf(r); err != nil {
		return err
	}
	temp := spool.Store{Dir: s.Spool}
	defer temp.Close()
	err = httpkit.Upload(w, r, s.MaxUpload, func() (err error) {
		cmd.Image, err = temp.Add(func(file io.Writer) error { _, err := io.Copy(file, r.Body); return err })
		return err
	})
	if err != nil {
		return err
	}
	page, err := cmd.Run(r.Context(), s)
	if err != nil {
		return err
	}
	reply := map[string]any{"filename": page.File.Filename, "id": page.File.SHA1, "width": page.Width, "height": page.Height, "warnings": []string{}}
	if err := imaging.CheckDecoder(page.File.MediaType); err != nil {
		reply["warnings"] = []string{err.Error()}
	}
	return httpkit.Reply(w, http.StatusCreated, reply)
}

func (s *Service) deletePage(w http.ResponseWriter, r *http.Request) (err error) {
	cmd := RemovePage{Caller: access.CallerOf(r.Context()), Filename: httpkit.Var(r, "filename")}
	if cmd.Scans, cmd.Volume, err = s.volumeOf(r); err == nil {
		err = cmd.Run(r.Context(), s)
	}
	return httpkit.StatusUnless(err, w, http.StatusNoContent)
}
