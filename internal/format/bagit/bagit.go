// Package bagit verifies the checksums of BagIt bags (RFC 8493).
package bagit

import (
	"bufio"
	"cmp"
	"context"
	"crypto/md5"
	"crypto/sha1"
	"crypto/sha256"
	"crypto/sha512"
	"encoding/hex"
	"errors"
	"fmt"
	"hash"
	"io"
	"maps"
	"path"
	"regexp"
	"slices"
	"strings"

	"pressmark/internal/fault"
	"pressmark/internal/format/plaintext"
	"pressmark/internal/text/filename"
)

// Files opens each file of an upload, by its path.
type Files map[string]func() (io.ReadCloser, error)

var (
	algorithms   = map[string]func() hash.Hash{"md5": md5.New, "sha1": sha1.New, "sha224": sha256.New224, "sha256": sha256.New, "sha384": sha512.New384, "sha512": sha512.New}
	manifestName = regexp.MustCompile(`^(tag)?manifest-(\w+)\.txt$`)
	manifestLine = regexp.MustCompile(`^([0-9A-Fa-f]+)\s+\*?(.+)$`)
	unescape     = strings.NewReplacer("%0A", " ", "%0D", " ", "%25", "%", `\`, "/")
)

// IsTagFile reports whether a file has the name of one that describes a bag.
func IsTagFile(file string) bool {
	name := strings.ToLower(path.Base(file))
	return manifestName.MatchString(name) || slices.Contains([]string{"bagit.txt", "bag-info.txt", "fetch.txt"}, name)
}

// maxFaults bounds the files that one refusal names.
const maxFaults = 20

type verifier struct {
	ctx    context.Context
	files  Files // by their loose paths
	listed map[string]bool
	faults []string
}

func loose(file string) string { return filename.Fold(path.Clean(file)) }

// Verify checks every bag among the files. One that is damaged or incomplete is a fault.Invalid.
// It returns the files in a bag's payload that no manifest lists. Nothing in fetch.txt is fetched.
func Verify(ctx context.Context, files Files) (unlisted []string, err error) {
	v, names := verifier{ctx: ctx, files: Files{}, listed: map[string]bool{}}, slices.Sorted(maps.Keys(files))
	for _, name := range names {
		v.files[loose(name)] = files[name]
	}
	manifests := map[string]int{}
	for _, name := range names {
		bag, base := path.Split(loose(name))
		if m := manifestName.FindStringSubmatch(base); m != nil && algorithms[m[2]] != nil && v.files[bag+"bagit.txt"] != nil {
			if m[1] == "" {
				manifests[bag]++
			}
			err = cmp.Or(err, v.verify(name, algorithms[m[2]]))
		}
	}
	for _, name := range names {
		if bag, base := path.Split(loose(name)); base == "bagit.txt" && manifests[bag] == 0 {
			v.faults = append(v.faults, name+" has no manifest of MD5, SHA-1 or SHA-2 beside it")
		}
		if bag, _, inPayload := strings.Cut("/"+loose(name), "/data/"); inPayload && manifests[strings.TrimPrefix(bag+"/", "/")] > 0 && !v.listed[loose(name)] {
			unlisted = append(unlisted, name)
		}
	}
	if err == nil && len(v.faults) > 0 {
		err = fault.New(fault.Invalid, "the bag is damaged or incomplete: %s", strings.Join(v.faults, "; "))
	}
	return unlisted, err
}

func (v *verifier) verify(manifest string, algorithm func() hash.Hash) error {
	list, err := v.files[loose(manifest)]()
	if err != nil {
		return err
	}
	defer list.Close()
	text, _ := plaintext.UnicodeReader(list)
	lines, checked := bufio.NewScanner(text), map[string]bool{}
	for number := 1; lines.Scan() && len(v.faults) < maxFaults; number++ {
		for line := range strings.FieldsFuncSeq(strings.TrimSpace(lines.Text()), func(r rune) bool { return r == '\r' }) {
			problem, err := v.check(path.Dir(manifest), line, algorithm(), checked)
			if err = cmp.Or(err, v.ctx.Err()); err != nil {
				return err
			} else if problem != "" {
				v.faults = append(v.faults, fmt.Sprintf("%s, line %d: %s", manifest, number, problem))
			}
		}
	}
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fault.New(fault.Invalid, "%s has a line that is too long for a checksum and a file", manifest)
	}
	return lines.Err()
}

func (v *verifier) check(bag, line string, sum hash.Hash, checked map[string]bool) (problem string, _ error) {
	m := manifestLine.FindStringSubmatch(line)
	if m == nil {
		return "it is no checksum with a file", nil
	}
	name := loose(path.Join(bag, unescape.Replace(m[2])))
	if v.listed[name] = true; v.files[name] == nil && strings.HasPrefix(path.Base(name), ".") {
		return "", nil // a folder is sent without its hidden files
	} else if v.files[name] == nil {
		return fmt.Sprintf("%.200s is missing", m[2]), nil
	} else if checked[name+m[1]] {
		return "", nil
	}
	content, err := v.files[name]()
	if checked[name+m[1]] = true; err != nil {
		return "", err
	}
	defer content.Close()
	if _, err := io.Copy(sum, content); err != nil || strings.EqualFold(hex.EncodeToString(sum.Sum(nil)), m[1]) {
		return "", err
	}
	return fmt.Sprintf("%.200s does not have its checksum", m[2]), nil
}
