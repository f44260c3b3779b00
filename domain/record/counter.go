package record

import (
	"regexp"
	"slices"
	"strconv"

	"pressmark/internal/fault"
)

// Prefix is an id without its number, such as P1AB.
type Prefix string

var (
	anyPrefix   = regexp.MustCompile(`^([A-Z]{1,3})([0-9][0-9A-Z]{0,30}[A-Z])?$`)
	usualSuffix = regexp.MustCompile(`^([0-9][A-Z]{2,3})?$`)
	numbered    = regexp.MustCompile(`^(.*[A-Z])([0-9]{1,15})$`)
)

// MaxNumber is the highest number that an id can be reserved with.
const MaxNumber = 999_999_999_999_999

func (p Prefix) split() (t Type, suffix string, ok bool) {
	parts := anyPrefix.FindStringSubmatch(string(p))
	if parts == nil {
		return "", "", false
	}
	_, ok = classes[Type(parts[1])]
	return Type(parts[1]), parts[2], ok
}

// Counter names the counter that a prefix uses. The records about one book
// share that of its instance, so that they can share a number.
func (p Prefix) Counter() Prefix {
	if t, suffix, ok := p.split(); ok && slices.Contains([]Type{ImageInstance, Work, Outline, EtextInstance}, t) {
		return Prefix(string(Instance) + suffix)
	}
	return p
}

// Check refuses a prefix that is neither of the usual form nor counted already.
func (p Prefix) Check(counted bool) error {
	if _, suffix, ok := p.split(); ok && (counted || usualSuffix.MatchString(suffix)) {
		return nil
	}
	return fault.New(fault.Invalid, "%.80q is not a prefix of ids. Write that of a type, and if you like a digit and two or three capitals, as in P1AB.", p)
}

// ID is the id with a number.
func (p Prefix) ID(number int64) ID { return ID(string(p) + strconv.FormatInt(number, 10)) }

// Split splits an id into its prefix and its number.
func (id ID) Split() (Prefix, int64, error) {
	parts := numbered.FindStringSubmatch(string(id))
	if parts == nil {
		return "", 0, fault.New(fault.Invalid, "%.80q is not a prefix followed by up to 15 digits, such as P1AB12.", id)
	}
	number, err := strconv.ParseInt(parts[2], 10, 64)
	return Prefix(parts[1]), number, err
}
