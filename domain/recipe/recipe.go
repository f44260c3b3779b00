// Package recipe keeps the recipes registered for print styles, and chooses
// the one for a book.
package recipe

import (
	"regexp"
	"unicode/utf8"

	"pressmark/domain/content"
	"pressmark/domain/event"
	"pressmark/internal/fault"
	"pressmark/internal/format/digest"
)

// Stream holds the versions of one print style's recipe.
func Stream(name string) string { return "recipe-" + name }

// Model names the read model that holds the recipes.
const Model = "settings"

// Events lists a recipe's event types.
var Events = event.NewCatalog("recipe", Registered{})

// Registered records the recipe that a print style uses from now on.
type Registered struct {
	Name   string      `json:"name"`
	Source digest.Hash `json:"source"`
}

func (Registered) EventType() string { return "recipe.Registered.v1" }

// Evolve folds a stream into its current recipe.
func Evolve(current Registered, e event.Event) Registered {
	if next, ok := e.(Registered); ok {
		return next
	}
	return current
}

// Replace registers next, unless it is the current recipe already.
func (r Registered) Replace(next Registered) []event.Event {
	if r == next {
		return nil
	}
	return []event.Event{next}
}

var namePattern = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN ._-]*$`)

// CheckName refuses a name that cannot be a print style.
func CheckName(name string) error {
	if !namePattern.MatchString(name) || utf8.RuneCountInString(name) > 100 {
		return fault.New(fault.Invalid, "The recipe name %q is not valid: use up to 100 letters, digits, spaces and . _ -", name)
	}
	return nil
}

// OwnFile is the recipe that a book includes, used when none is registered
// for its print style: a file named as that style, else "ruleset.css".
func OwnFile(book content.Work) (content.Resource, bool) {
	if file, found := book.File(book.Metadata.PrintStyle); found && book.Metadata.PrintStyle != "" {
		return file, true
	}
	return book.File("ruleset.css")
}

// ReuseIn is what a book does with the pages that it holds.
func ReuseIn(book content.Work) content.Reuse {
	if _, own := OwnFile(book); own || book.Metadata.PrintStyle != "" {
		return content.Rework
	}
	return content.Include
}
