package content

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Rights is what a work's statements of rights come to.
type Rights struct {
	// License is zero if they say nothing of the work as a whole.
	License License
	// Doubt says why another licence that they name was not taken.
	Doubt string
	// Named lists every licence that they name, for whatever part.
	Named []License

	granted bool
}

// scope is what a statement gives a licence to.
type scope int

const (
	wholeWork scope = iota
	unclear         // it may narrow the work's licence, but cannot give it one
	onePart
	denied
)

type mention struct {
	License
	scope scope
}

// ReadRights finds the licence of a whole work. One that is named for a part
// only, or is denied, does not count. Of several, the narrowest wins.
func ReadRights(statements ...string) (r Rights) {
	var mentions []mention
	for _, statement := range statements {
		mentions = append(mentions, mentionsIn(statement)...)
	}
	isDenied := map[string]bool{}
	for _, m := range mentions {
		if r.Named = append(r.Named, m.License); m.scope == denied {
			isDenied[m.terms()] = true
		}
	}
	var candidates []License
	for _, m := range mentions {
		if m.scope <= unclear && !isDenied[m.terms()] {
			candidates, r.granted = append(candidates, m.License), r.granted || m.scope == wholeWork
		}
	}
	switch {
	case r.granted:
		r.License = slices.MaxFunc(candidates, func(a, b License) int {
			return cmp.Or(a.narrowness()-b.narrowness(), len(a.Version)-len(b.Version))
		})
	case len(isDenied) > 0:
		r.License = AllRightsReserved
	}
	r.Doubt = doubt(r.License, mentions)
	return r
}

func doubt(taken License, mentions []mention) string {
	for _, m := range mentions {
		switch {
		case m.terms() == taken.terms() || m.Code == ownTerms:
		case m.scope == onePart, m.scope == unclear:
			return fmt.Sprintf("%q seems to be meant for a part only, so it is not the licence of the whole work", m.FullName())
		case m.scope == wholeWork, taken == AllRightsReserved:
			return fmt.Sprintf("the rights are unclear: they name %q, and the narrower %q was taken", m.FullName(), taken.FullName())
		}
	}
	return ""
}

// terms is the same for licences that allow the same.
func (l License) terms() string {
	switch l.Code {
	case ccZero.Code, publicDomainMark.Code:
		return publicDomain.Code
	case "by-nd-nc":
		return "by-nc-nd"
	}
	return l.Code
}

// narrowness puts an unknown address first, as it is mostly a page about a licence that is named beside it.
func (l License) narrowness() int {
	return slices.Index([]string{
		ownTerms, publicDomain.Code, "by", "by-sa", "lgpl", "gpl", "agpl", "gfdl", "by-nd", "by-nc", "by-nc-sa", "by-nc-nd", AllRightsReserved.Code,
	}, l.terms())
}

const (
	wholeWords = `(?:e-?|text)?book|work|text|publication|edition|volume|monograph|report|thesis|document|translation|contents?|` +
		`dictionary|issue|rest|remainder|everything|(?:each|every|all) chapters?`
	partWords = `covers?|jacket|photo\w*|images?|imagery|illustrations?|pictures?|figures?|artworks?|drawings?|graphics?|paintings?|frontispiece|` +
		`fonts?|typefaces?|maps?|audio|music|recordings?|videos?|icons?|logos?|diagrams?|charts?|tables?|scans?|chapters?|foreword|preface|` +
		`introduction|afterword|appendi(?:x|ces)|poems?|lyrics|excerpts?|extracts?|quot(?:e|ation)s?|epigraphs?|exercises|code|software|` +
		`metadata|data(?:sets?)?|abstracts?|stylesheets?|markup|portions?|parts|part \w+ is|sections?|third.party|wikipedia|` +
		`couverture|portada|umschlag\w*|titelbild|foto\w*|bild(?:er)?|abbildung\w*|im[aá]gen(?:es)?`
	otherWork = `contains|includes|based (?:up)?on|(?:adapted|derived|taken|reproduced) from|(?:original|earlier|previous|first) (?:work|edition|version)|formerly|previously|will be`
)

var (
	sentenceEnd  = regexp.MustCompile(`[.;!] `)
	abbreviation = regexp.MustCompile(`(?:^|[ .(])(?:\pL|ver|no|vol|fig|figs|ch|pp|dr|mrs?|ms|prof|st|inc|ltd|co|eds?)$`)
	mentionStart = regexp.MustCompile(`(?:https?://)?(?:www\.)?(?:creative ?commons|gnu\.org)|\bcc[ -]?(?:by|0|zero|pdm)\b|\bgfdl|\bgnu f|public[ -]domain|` + gplNames + `|` + reservedWording)
	// asides name a part or the whole without being what a sentence is about.
	asides = regexp.MustCompile(`\b(?:of|in|for|from|on|to|within) (?:this|the) (?:` + wholeWords + `)\b|\b(?:` + wholeWords + `)['’]s|` +
		`\b(?:including|with|except|excluding|apart from)\b[^,)]*[,)] (?:is|are)\b|\b(?:` + wholeWords + `)(?:(?:,| and| &)(?: its| the| all)? (?:` + partWords + `)\b)+`)
	subjectWord   = regexp.MustCompile(`\b(?:(` + otherWork + `|(?:` + partWords + `)(?: text| work)?)|` + wholeWords + `)\b`)
	elsewhere     = regexp.MustCompile(`\b(?:` + otherWork + `)\b`)
	partAfter     = regexp.MustCompile(`^[^,]*?(?:\b(?:for|(?:applies|apply)(?: only)? to|covers)(?: only)? (?:the |all |its |some )?|[(:] ?|^(?:public[ -]domain|cc\S*(?: by\S*)?(?: licensed)?) )(?:` + partWords + `)\b`)
	exception     = regexp.MustCompile(`\b(?:except|excluding|but|unless|not)\b.*`)
	denial        = regexp.MustCompile(`\b(?:not|never|no longer|cannot|neither|nicht)\b|n['’]t\b|\bno $`)
	denialAfter   = regexp.MustCompile(`(?:(?:does|do) not|n['’]t|no longer) appl(?:y|ies)(?:$| here| to (?:this|the) (?:` + wholeWords + `)\b)|\b(?:withdrawn|revoked|not granted)\b`)
	beyondGranted = regexp.MustCompile(`\b(?:other than|except|beyond|save|apart from)(?: for)? (?:those(?: rights)?|as|the rights)(?: \w+ly| otherwise)? (?:granted|permitted|provided|allowed) (?:under|by|in) (?:the terms of )?(?:the |an? )?$`)
	noCommerce    = regexp.MustCompile(`\bfor (?:non-?commercial|personal|private) \w+ only|\b(?:no|not for) commercial use`)
	otherThing    = regexp.MustCompile(`^the [\pL -]+ (?:is|are) (?:licensed |released |available )?(?:under )?(?:an? |the )?$`)
)

// mentionsIn finds each licence that a statement names. The words before it say what it is for.
func mentionsIn(statement string) (mentions []mention) {
	text, before := plainWords(statement), wholeWork
	whole, known := recognize(text)
	if address, ok := customLicense(strings.TrimSpace(statement)); ok {
		if !known {
			whole = address
		}
		return []mention{{License: whole}}
	}
	qualified := reservation.MatchString(text)
	for _, sentence := range sentences(text) {
		current, from := before, 0
		for _, span := range spans(sentence) {
			license, ok := recognize(sentence[span[0]:span[1]])
			if !ok || license == AllRightsReserved && yields(sentence, span) {
				continue
			}
			current, from = scopeOf(sentence[from:span[0]], sentence[span[0]:span[1]], current, license), span[0]
			if license.Version == "" && license.Code == whole.Code { // the version may stand after an abbreviation of the name
				license = whole
			}
			if license != publicDomain || !qualified || current == denied {
				mentions = append(mentions, mention{license, current})
			}
		}
		// As in "Cover photo: Ann Lee. CC BY 2.0."
		if before = wholeWork; from == 0 && subjectOf(sentence, current) == onePart || current == unclear {
			before = unclear
		}
	}
	return mentions
}

// yields reports whether rights are reserved only beyond those of a licence in the same sentence.
func yields(sentence string, span [2]int) bool {
	if span[1] < len(sentence) && beyondGranted.MatchString(sentence[span[0]:span[1]]) {
		return true
	}
	first := mentionStart.FindStringIndex(sentence)
	return first != nil && first[0] < span[0] && beyondGranted.MatchString(sentence[:first[0]])
}

func sentences(text string) (found []string) {
	from := 0
	for _, end := range sentenceEnd.FindAllStringIndex(text, -1) {
		if text[end[0]] != '.' || !abbreviation.MatchString(text[max(from, end[0]-6):end[0]]) {
			found, from = append(found, text[from:end[0]]), end[1]
		}
	}
	return append(found, text[from:])
}

// spans cuts a sentence before each name of a licence.
func spans(sentence string) (found [][2]int) {
	from := 0
	for _, start := range mentionStart.FindAllStringIndex(sentence, -1) {
		found, from = append(found, [2]int{from, start[0]}), start[0]
	}
	return append(found, [2]int{from, len(sentence)})
}

func scopeOf(before, wording string, inherited scope, license License) scope {
	s := subjectOf(before, inherited)
	clause := before[strings.LastIndexAny(before, ",(")+1:]
	switch {
	case license == AllRightsReserved && s != onePart:
		return wholeWork
	case s == onePart, partAfter.MatchString(exception.ReplaceAllString(wording, "")):
		return onePart
	case denial.MatchString(clause) && !strings.Contains(clause, " but "), denialAfter.MatchString(wording),
		noCommerce.MatchString(wording) && !strings.Contains(license.Code, "nc"):
		return denied
	}
	return s
}

// subjectOf goes by the last word that names the whole or a part.
func subjectOf(words string, otherwise scope) scope {
	words = asides.ReplaceAllStringFunc(words, func(aside string) string {
		if first := subjectWord.FindStringIndex(aside); first != nil && first[0] == 0 && !strings.ContainsAny(aside, "'’") {
			return aside[:first[1]] // "text and images"
		}
		return ""
	})
	found := subjectWord.FindAllStringSubmatch(words, -1)
	switch {
	case len(found) == 0 && otherThing.MatchString(words) && !strings.HasPrefix(words, "the licen"):
		return unclear
	case len(found) == 0:
		return otherwise
	case found[len(found)-1][1] != "", elsewhere.MatchString(words[strings.LastIndexByte(words, ',')+1:]):
		return onePart
	}
	return wholeWork
}
