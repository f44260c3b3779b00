package intake

import (
	"slices"

	"pressmark/domain/archive"
	"pressmark/domain/content"
	"pressmark/domain/publication"
	"pressmark/internal/fault"
	"pressmark/internal/format/markup"
)

// check reports whether the publisher may use a work's id, and then its other
// problems, of which CNX clients are sent only the first.
func (r *reading) check(work content.Work, file string, problems []publication.Problem) {
	claim, inUse := r.claims[work.UUID]
	if claim.Withdrawn {
		r.refuse(publication.Withdrawn(work.UUID).In(work.UUID, file))
	} else if inUse && (!claim.MayPublish || claim.Kind != "" && claim.Kind != work.Kind) {
		r.refuse(publication.NotAllowed(work.UUID).In(work.UUID, file))
	}
	if license := work.Metadata.License.URL; claim.LicenseURL != "" && license != claim.LicenseURL {
		problems = slices.Insert(problems, 0, publication.InvalidLicense(license))
	}
	if level := r.opts.Access; level != "" && claim.MayPublish && claim.Access != "" && claim.Access != level {
		problems = append(problems, archive.OtherAccess(work.UUID, level, claim.Access))
	}
	for i, problem := range problems {
		if problem = problem.In(work.UUID, file); i == 0 {
			r.refuse(problem)
		} else if len(r.submission.MoreProblems) < maxProblems {
			r.submission.MoreProblems = append(r.submission.MoreProblems, problem)
		}
	}
}

// checkDrafted checks the works of Draft.Add. A book's are checked as it is read.
func (r *reading) checkDrafted() {
	if len(r.drafted) == 0 {
		if r.container == nil {
			r.invalid("it holds nothing to publish")
		}
		return
	}
	r.loadClaims(r.submission.UUIDs()...)
	r.resolveAccess(r.submission.UUIDs())
	for _, d := range r.drafted {
		r.check(d.work, d.file, d.problems)
	}
}

func (r *reading) checkPublisher() {
	publisher := r.submission.Publisher
	if _, found := r.account(publisher.User, ""); !found {
		problem := publication.InvalidRole("publishers", publisher.Name, accountKind, publisher.User)
		if !slices.ContainsFunc(r.submission.Problems, func(p publication.Problem) bool { return p.Message == problem.Message }) {
			r.refuse(problem)
		}
	}
}

func checkLength(limit int, file, field, value string) error {
	if len(value) <= limit {
		return nil
	}
	return fault.New(fault.TooLarge, "%s: the %s %q passes the limit of %d bytes", file, field, shorten(value, 40), limit)
}

// field makes a short text fit for a manifest.
func (r *reading) field(file, name, value string) string {
	value = oneLine(value)
	r.fail(checkLength(r.limits.Text, file, name, value))
	return value
}

// fields is field for a list, which loses what is empty or repeated.
func (r *reading) fields(file, name string, values []string) []string {
	var kept []string
	seen := markup.Names{"": true}
	for _, value := range values {
		if value = r.field(file, name, value); !seen[value] {
			seen[value], kept = true, append(kept, value)
		}
	}
	return kept
}
