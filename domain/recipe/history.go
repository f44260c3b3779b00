package recipe

import (
	"pressmark/domain/event"
	"pressmark/domain/recipe/builtin"
	"pressmark/internal/fault"
	"pressmark/internal/format/digest"
)

// History lists the texts that were registered under a name. The first is version 1;
// version 0 is the built-in text, if the name has one.
type History []Registered

// EvolveHistory folds a stream into its history.
func EvolveHistory(h History, e event.Event) History {
	if next, ok := e.(Registered); ok {
		return append(h, next)
	}
	return h
}

// Unused is the version of a name that has no recipe.
const Unused = -1

// Register adds a text, unless it is the current one. If seen is not nil, it is the
// version that the caller means to replace, and any other is kept.
func (h History) Register(next Registered, seen *int) ([]event.Event, error) {
	var current Registered
	version := len(h)
	if source, isBuiltin := builtin.Recipe(next.Name); version > 0 {
		current = h[version-1]
	} else if isBuiltin {
		current = Registered{Name: next.Name, Source: digest.Sum(source)}
	} else {
		version = Unused
	}
	switch {
	case seen == nil || *seen == version || current == next:
	case *seen == Unused:
		return nil, fault.New(fault.Conflict, "There is a recipe called %q already.", next.Name)
	default:
		return nil, fault.New(fault.Conflict, "The recipe %q has been saved since you opened it.", next.Name)
	}
	if len(h) == 0 { // a copy of the built-in text is registered, so that an upgrade does not change it
		current = Registered{}
	}
	return current.Replace(next), nil
}

// ErrNoVersion is the error for a version that a recipe never had.
func ErrNoVersion(name string, version any) error {
	return fault.New(fault.NotFound, "The recipe %q has no version %v.", name, version)
}
