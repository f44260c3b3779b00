package event

import "fmt"

// ManifestV1 is the first field of a manifest: the JSON blob that holds what is
// too large for an event. It is written as 1. The first release wrote no
// version, which reads as 1. Any other version is refused rather than misread.
type ManifestV1 struct{}

// MarshalJSON implements json.Marshaler.
func (ManifestV1) MarshalJSON() ([]byte, error) { return []byte("1"), nil }

// UnmarshalJSON implements json.Unmarshaler.
func (*ManifestV1) UnmarshalJSON(version []byte) error {
	if string(version) != "1" {
		return fmt.Errorf("unknown manifest version %s: a newer release may have written it", version)
	}
	return nil
}
