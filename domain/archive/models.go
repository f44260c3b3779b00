package archive

import (
	"slices"

	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/domain/library"
)

// The read models that follow the archive's events, beside its own and the library's.
const (
	HistoryModel      = "history"
	SearchModel       = "search"
	PeriodicalsModel  = "periodicals"
	DictionariesModel = "dictionaries"
)

var modelsOf = map[content.Kind][]string{
	content.Book: {SearchModel, library.Model}, content.Item: {library.Model},
	content.Page:     {SearchModel, library.Model}, // a new version cascades to books
	content.Magazine: {PeriodicalsModel}, content.Issue: {PeriodicalsModel}, content.Dictionary: {DictionariesModel},
}

// Models lists the read models that a change to works of these kinds touches, for which a write waits.
func Models(kinds ...content.Kind) []string {
	models := []string{Stream, HistoryModel}
	for _, kind := range kinds {
		models = append(models, modelsOf[kind]...)
	}
	slices.Sort(models)
	return slices.Compact(models)
}

// Closes reports whether an event of this type may take a work away from a reader.
func Closes(eventType string) bool {
	return slices.ContainsFunc([]event.Event{WorksWithdrawn{}, VersionsWithdrawn{}, AccessChanged{}, ColleagueRemoved{}},
		func(e event.Event) bool { return event.Is(eventType, e) })
}
