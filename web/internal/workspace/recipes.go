package workspace

import (
	"net/http"

	"pressmark/commands/curation"
	"pressmark/domain/access"
	"pressmark/internal/fault"
	"pressmark/internal/format/plaintext"
	"pressmark/web/internal/layout"
)

type recipesPage struct {
	Names  []string
	Errors []lineError
}

func (ws *Pages) showRecipes(r *http.Request, f *form) (title string, _ any, err error) {
	page := recipesPage{Errors: splitErrors(f, "source")}
	if saved, ok := f.result.(curation.SavedRecipe); ok {
		for _, warning := range saved.Warnings {
			page.Errors = append(page.Errors, lineError{warning, lineIn(warning)})
		}
	}
	if f.Problem == "" && f.Get("name") != "" {
		source, _, err := ws.Settings.Recipe(r.Context(), f.trimmed("name"))
		if err != nil {
			return "", nil, err
		}
		f.Set("source", string(source))
	}
	if text, _, err := plaintext.DecodeUnicode([]byte(f.Get("source"))); err == nil { // a file may be in UTF-16
		f.Set("source", text)
	}
	page.Names, err = ws.Settings.Recipes(r.Context())
	return "Recipes", page, err
}

// saveRecipe prefers a chosen file to the text area.
func (ws *Pages) saveRecipe(_ http.ResponseWriter, r *http.Request, f *form) error {
	source, err := uploadedFile(r)
	switch {
	case err != nil:
		return err
	case source != nil:
		f.Set("source", string(source))
	case f.trimmed("source") == "":
		return fault.New(fault.Invalid, "Write the recipe, or choose a file.")
	}
	cmd := curation.SaveRecipe{Caller: access.CallerOf(r.Context()), Name: f.trimmed("name"), Source: []byte(f.Get("source")), Rebake: f.Has("rebake")}
	saved, err := cmd.Run(r.Context(), ws.Curation)
	if err != nil {
		return err
	}
	if f.result, f.Done = saved, "Saved."; f.Has("rebake") {
		f.Done = "Saved, and baking " + layout.Count(len(saved.Rebaking), "book") + " again."
	}
	return nil
}
