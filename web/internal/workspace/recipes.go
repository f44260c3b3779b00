package workspace

import (
	"net/http"

	"pressmark/commands/curation"
	"pressmark/internal/fault"
	"pressmark/internal/format/plaintext"
	"pressmark/web/internal/frame"
)

type recipeEditor struct {
	Names  []string
	Faults []faultLine
}

func (d *Desk) showRecipes(r *http.Request, f *form) (title string, _ any, err error) {
	page := recipeEditor{Faults: takeFaults(f, "source")}
	if saved, ok := f.outcome.(curation.SavedRecipe); ok {
		for _, warning := range saved.Warnings {
			page.Faults = append(page.Faults, faultLine{warning, lineIn(warning)})
		}
	}
	if f.Problem == "" && f.Get("name") != "" {
		source, _, err := d.Settings.Recipe(r.Context(), f.line("name"))
		if err != nil {
			return "", nil, err
		}
		f.Set("source", string(source))
	}
	if text, _, err := plaintext.DecodeUnicode([]byte(f.Get("source"))); err == nil { // a file may be in UTF-16
		f.Set("source", text)
	}
	page.Names, err = d.Settings.Recipes(r.Context())
	return "Recipes", page, err
}

// saveRecipe prefers a chosen file to the text area.
func (d *Desk) saveRecipe(_ http.ResponseWriter, r *http.Request, f *form) error {
	source, err := file(r)
	switch {
	case err != nil:
		return err
	case source != nil:
		f.Set("source", string(source))
	case f.line("source") == "":
		return fault.New(fault.Invalid, "Write the recipe, or choose a file.")
	}
	saved, err := d.Curation.SaveRecipe(r.Context(), f.line("name"), []byte(f.Get("source")), f.Has("rebake"))
	if err != nil {
		return err
	}
	if f.outcome, f.Done = saved, "Saved."; f.Has("rebake") {
		f.Done = "Saved, and baking " + frame.Count(len(saved.Rebaking), "book") + " again."
	}
	return nil
}
