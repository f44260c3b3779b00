// Package dictionaries_test drives the built binary through the M-SALT API.
package dictionaries_test

import (
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"pressmark/internal/format/sample"
	"pressmark/internal/testkit/servertest"
)

func TestMain(m *testing.M) { servertest.Main(m) }

type object = servertest.Object

func publish(c servertest.Client, name, content string, fields ...string) servertest.Reply {
	return c.Send(name, content, fields...).Is(200).Field("state", "Done/Success")
}

// book is one dictionary's API.
type book struct {
	servertest.Client
	base string
}

func open(c servertest.Client, siglum string) book { return book{c, "/dictionaries/" + siglum + "/"} }

// all pages through a list, and gives one field of each item.
func (b book) all(path, field string) (values []string) {
	for {
		page := b.Get(b.base + path + "&limit=1000&offset=" + strconv.Itoa(len(values))).Is(200).Strs("data.#." + field)
		if values = append(values, page...); len(page) < 1000 {
			return values
		}
	}
}

func (b book) find(scheme, q string) []string {
	return b.all("v1/headwords?lang=x-"+scheme+"&q="+url.QueryEscape(q), "normalized_text")
}

func (b book) first(scheme, q, field string) string {
	return b.Get(b.base + "v1/headwords?lang=x-" + scheme + "&q=" + url.QueryEscape(q)).Is(200).Str("data.0." + field)
}

func (b book) html(scheme, q string) string {
	return b.Get(b.base + b.first(scheme, q, "articles_url") + "/formats").Is(200).Str("0.text")
}

const cologne = `Preface, which is skipped
<L>1<pc>1-a<k1>prauga<k2>pra/uga
{#pra/uga#}¦ {%n.%} the fore part of a <ab>chariot</ab> & its <zz>pole</zz>; <script>x</script> [Page2-a] <lbinfo n="3"/>
{{teh->the||2020|someone|}} shafts {%of {#raTa#}%}.
<LEND>
<L>2<pc>1-a<k1>saMBUya<k2>saM-BUya
together
<LEND>
<L>3<pc>1-a<k1>daMpatI<k2>da/MpatI
husband and wife
<LEND>
<L>4<pc>1-a<k1>dampatI<k2>dampatI
{{Lbody=5}}
<LEND>
<L>5<pc>1-a<k1>ahiMsa<k2>[a-hiMsa<h>2
harmless, like the {#saM-BUya#}
<LEND>
<L>6<pc>1-a<k1>ahiMsa<k2>ahiMsa<h>1
innocent
<LEND>
<L>7<pc>1-a<k1><k2>
nothing
<LEND>
<L>8<pc>1-a<k1>vAghari<k2>vAg-hari
made up
<L>9<pc>1-a<k1>vAghari<k2>vAghari
made up
<LEND>
<L>10<pc>1-a<k1>duHsaha<k2>duHsaha
hard to bear
<LEND>
<L>11<pc>1-a<k1>dusTa<k2>dusTa
ill placed
<LEND>
`

func TestTheAPI(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	s.Get("/v1").Is(404).Sends("Access-Control-Allow-Origin", "*")
	publish(s.Admin, "toy.txt", cologne, "title", "A Toy", "siglum", "Toy").Field("paths", []string{"/dictionaries/toy/"}).
		Field("warnings.#", 2).Has("line 21", "line 24")
	toy := open(s.Client, "TOY")

	s.Get("/v1").Is(200).Field("short_name", "Toy").Field("name", "A Toy").Field("supported_langs_query.#", 8).
		Field("supported_langs_query.0", "sa-Latn-x-iso").Has("sa-Deva-x-deva")
	s.Get("/v1/headwords?q=ahimsa*&lang=x-slp1&limit=3").Field("limit", 3).Field("data.1", object{
		"articles_url": "v1/articles/5", "headwords_url": "v1/headwords/5", "lang": "sa-Latn-x-iso",
		"normalized_text": "a-hiṁsa", "text": "<sup>2</sup>[a-hiṁsa",
	})
	s.Get("/v1/headwords").Field("limit", 100).Field("data.#.normalized_text",
		[]string{"ahiṁsa", "a-hiṁsa", "daṁpatī", "dampatī", "dustha", "duḥsaha", "pra:uga", "vāg:hari", "saṁ-bhūya"})
	s.Get("/v1/headwords/5").Field("data.#", 1)
	s.Get("/v1/headwords/5/context?limit=2").Field("limit", 2).Field("data.#.headwords_url", []string{"v1/headwords/6", "v1/headwords/5", "v1/headwords/3", "v1/headwords/4"})
	s.Get("/v1/articles?offset=3&limit=1").Field("data", []object{{"articles_url": "v1/articles/5"}})
	s.Get("/v1/articles/5").Field("data", []object{{"articles_url": "v1/articles/5"}})
	s.Get("/v1/articles/5/headwords").Field("data.#.normalized_text", []string{"a-hiṁsa", "dampatī"})

	for query, want := range map[[2]string][]string{
		{"hk", "prauga"}: {"pra:uga"}, {"slp1", "prOga"}: nil, {"iso", "vāghari"}: {"vāg:hari"}, {"deva", "वाग्हरि"}: {"vāg:hari"},
		{"iso", "saṁbhūya"}: {"saṁ-bhūya"}, {"iast", norm.NFD.String("Saṃbhūya")}: {"saṁ-bhūya"}, {"velthuis", "sa.mbhuuya"}: {"saṁ-bhūya"},
		{"deva", "दंपती"}: {"daṁpatī", "dampatī"}, {"deva", "दम्पती"}: {"daṁpatī", "dampatī"}, {"wx", "*pawI"}: {"daṁpatī", "dampatī"},
		{"itrans", "daM*"}: {"daṁpatī"}, {"hk", "duH*"}: {"duḥsaha"}, {"hk", "dus?a"}: {"dustha"}, {"hk", "dus_a"}: nil, {"iso", "*h*ṁ*a"}: {"ahiṁsa", "a-hiṁsa"},
	} {
		require.Equal(t, want, toy.find(query[0], query[1]), query)
	}
	for query, want := range map[string][]string{
		"CHARIOT+pole": {"pra:uga"}, "chariot+wife": nil, "raTa&lang=x-slp1": {"pra:uga"}, "span": nil, "-pole+%7C+%22": {"pra:uga"},
		"bhūya": {"a-hiṁsa", "dampatī", "saṁ-bhūya"}, "harmless&q=d*": {"dampatī"},
	} {
		require.Equal(t, want, toy.all("v1/headwords?fulltext="+query, "normalized_text"), query)
	}
	for _, normalized := range toy.find("iso", "*") {
		require.Contains(t, toy.find("iso", normalized), normalized)
	}

	formats := s.Get("/v1/articles/1/formats").Field("#", 3).Field("0.mimetype", "text/x-html-literal").Field("0.text",
		"<div class=\"article\"><b>pra\u0301:uga</b>"+` <i>n.</i> the fore part of a <span class="abbr">chariot</span> &amp; its pole; x the shafts <i>of <b>ratha</b></i>.</div>`)
	s.Get(formats.Str("#(canonical==true).urls.0")).Is(200).Has("<article", "ratha", "page 1-a")
	s.Get(formats.Str(`#(lang=="sa-Deva-x-deva").urls.0`)).Is(200).Has("प्रउग", "रथ", "chariot")

	for _, path := range []string{"headwords/99", "headwords/99/context", "articles/4", "articles/%00/formats", "articles/99/headwords"} {
		s.Get("/v1/" + path).Is(404)
	}
	for _, query := range []string{"limit=x", "offset=-1", "limit=1.5", "lang=x-klingon", "q=" + strings.Repeat("a", 1001)} {
		s.Get("/v1/headwords?"+query).Is(400).Sends("Access-Control-Allow-Origin", "*")
	}
	s.Get("/v1/headwords?limit=99999999999&offset=99999999999").Field("limit", 1000).Field("data", []any{})
}

// The requests are those that the reference client sends to search and to show an article.
func TestTheReferenceClientInIAST(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--dictionary-scheme", "IAST")
	publish(s.Admin, "lan.txt", "<L>931<pc>1<k1>fzi<k2>f/zi\n{#f/zi#}¦ a seer\n<LEND>\n")
	const base, word = "/dictionaries/lan/v1", "ṛ\u0301ṣi"
	s.Get(base).Sends("Access-Control-Allow-Origin", "*").Has("sa-Latn-x-iso")
	for _, list := range []string{
		"/headwords?lang=x-iso&q=r%CC%A5%E1%B9%A3i", "/headwords?lang=x-iso&fulltext=seer", "/articles/931/headwords", "/headwords/931/context?limit=10",
	} {
		s.Get(base+list).Field("data.#.text", []string{word}).Field("data.0.lang", "sa-Latn-x-iast")
	}
	s.Get(base+"/articles/931/formats").Field("0.lang", "sa-Latn-x-iast").Field("0.text", `<div class="article"><b>`+word+"</b> a seer</div>")
}

func TestSearchAcrossDictionaries(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t, "--default-dictionary", "pali")
	publish(s.Admin, sample.GlossarySiglum+".csv", string(sample.Glossary())).Field("warnings", []any{})
	publish(s.Admin, "pali.tsv", "kāla\ttime\nkāḷa\tblack\nkamma\tdeed\n", "language", "pi", "scheme", "iast")
	publish(s.Admin, "secret.csv", "kala,a part\n", "access", "restricted")
	s.Get("/v1").Field("short_name", "pali")
	require.Equal(t, []string{"kāḷa"}, open(s.Client, "pali").find("hk", "kALa"))

	s.Get("/dictionaries").Field("data.#.short_name", []string{"motion", "pali"}).Field("data.1.url", s.URL+"/dictionaries/pali/")
	s.Get("/dictionaries?q=k*").Field("data.#.normalized_text", []string{"kamma", "karman", "kāla", "kāla", "kāla", "kāḷa"}).
		Field("data.#.dictionary", []string{"pali", "motion", "pali", "motion", "motion", "pali"})
	s.Get("/dictionaries?q=k*&offset=1&limit=1").Field("data.#.normalized_text", []string{"karman"})
	for query, lang := range map[string]string{
		"शङ्कु": "x-deva", "śaṅku": "x-iast", "zaGku": "x-hk", "SaNku": "x-slp1", "sha~Nku": "x-itrans", `"sa"nku`: "x-velthuis", "Safku": "x-wx", "sanku": "x-iso",
	} {
		found := s.Get("/dictionaries?q="+url.QueryEscape(query)).Field("lang", lang).Field("data.#.normalized_text", []string{"śaṅku"})
		s.Get(found.Str("data.0.page_url")).Is(200).Has("gnomon")
	}
	s.Get("/dictionaries?q=prakahsa").Field("data", []any{}).Field("suggestions.0", "prakāśa")
	s.Browser().Get("/dictionaries?q=vega").Is(200).Has("/dictionaries/motion/articles/_vega")

	publish(s.Admin, "more.csv", "word,meaning\nkharma,harshness\nbhala,indeed\n")
	s.Get("/dictionaries?q=Bala").Field("data.#.normalized_text", []string{"bala", "bhala"})
	s.Get("/dictionaries?q=Bala&offset=1").Field("data.#.normalized_text", []string{"bhala"})
	s.Get("/dictionaries?q=Bala&lang=x-slp1").Field("data.#.normalized_text", []string{"bhala"})
	s.Get("/find?q=Bala").Has("Strength", "indeed")
	s.Browser().Get("/dictionaries?q=Karma").Has("Action, deed", "harshness", "Without its ending", "Read as ISO 15919, and as SLP1.")
	s.Get("/suggestions?in=motion&q=zaG&lang=x-hk").Field("0.url", "/dictionaries/motion/?lang=x-hk&q=zaGku")

	s.Get("/dictionaries/secret/v1/headwords").Is(403)
	s.Get("/dictionaries/secret/articles/_kala").Is(403)
	s.Key("", "g:patrons").Get("/dictionaries?q=kala").Sends("Cache-Control", "private, no-store").Field("data.#.dictionary", []string{"secret"})
}

func TestEditions(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	ada, toy := s.User("ada"), open(s.Client, "toy")
	ada.Send("toy.csv", "headword,article\nkala,a part\nkala,soft\nvega,speed\n").Field("state", "Waiting for moderation")
	s.Get("/dictionaries/toy/v1").Is(404)
	s.Admin.Post("/moderations/1", object{"is_accepted": true}).Is(202)
	before := toy.all("v1/headwords?", "headwords_url")

	const second = "headword,article\nbala,force\nkala,soft\nvega,velocity\n"
	id := publish(ada, "toy.csv", second).Str("mapping.@keys.0")
	require.Equal(t, before[1:], []string{toy.first("iso", "kala", "headwords_url"), toy.first("iso", "vega", "headwords_url")})
	s.Get(toy.base + before[0]).Is(404)
	require.Empty(t, toy.all("v1/headwords?fulltext=speed", "text"))
	publish(ada, "again.csv", second, "replaces", id).Field("mapping."+id, id+"@2")

	s.Vetted("eve").Send("TOY.csv", second).Field("messages.0.code", 8)
	ada.Send("toy.tei", "<TEI><teiHeader/><entry><form><orth>a</orth></form></entry>\n<entry></TEI>").Is(400).Has("toy.tei", "line 2")
	ada.Send("toy.csv", "headword,article\nkRSNa,black\n").Is(400).Has("line 2", "scheme")
	ada.Send("toy.csv", "headword,article\nkala,\n").Is(400).Has("line 2", "no article")
	ada.Send("toy.csv", second, "siglum", "a very long name").Is(400).Has("siglum")
	ada.Send("notes.txt", "one, two\n").Is(400).Has("Format not recognized. notes.txt: it cannot be published on its own", "in one upload")
	ada.Send("notes.EPUB", "one, two\n").Is(400).Has("Format not recognized. notes.EPUB: it is not a zip file")
	require.Len(t, toy.find("iso", "*"), 3)

	s.RequireRebuildable("dictionaries")
	require.Contains(t, toy.html("iso", "vega"), "velocity")
	s.Admin.Put("/withdrawals/"+id, object{"reason": "Test"}).Is(200)
	s.Get(toy.base + "v1/headwords").Is(410)
	s.Get("/dictionaries?q=vega").Field("data", []any{}).Field("suggestions", []any{})
	s.Admin.Delete("/withdrawals/"+id, nil).Is(200)
	require.Len(t, toy.find("iso", "*"), 3)
}

const tei = `<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc><titleStmt><title>Wörter</title></titleStmt></fileDesc></teiHeader><text><body>
<entry xml:id="e1"><form type="lemma"><orth xml:lang="sa-Latn-x-SLP1">kfzRa</orth><orth xml:lang="sa-Deva">कृष्ण</orth></form>
<sense><def>schwarz &amp; schön</def></sense><re><form><orth xml:lang="sa-Latn-x-HK">kRSNA</orth></form><sense>die Nacht</sense></re></entry>
</body></text></TEI>`

func TestFilesAsPeopleSaveThem(t *testing.T) {
	t.Parallel()
	s := servertest.Start(t)
	utf16 := func(text string, order unicode.Endianness, bom unicode.BOMPolicy) string {
		encoded, err := unicode.UTF16(order, bom).NewEncoder().String(text)
		require.NoError(t, err)
		return encoded
	}
	const sheet = "headword,article\nkṛṣṇa,\"schwarz, schön\"\n"
	for extension, saved := range map[string][]string{
		".csv": {
			sheet, "\uFEFF" + sheet, utf16(sheet, unicode.LittleEndian, unicode.UseBOM), "kṛṣṇa\tschwarz, schön",
			"My words\r\n\r\nARTICLE;Head Word\r\n\r\nschwarz, schön;कृष्ण\r\n",
		},
		".xml": {
			tei, "\uFEFF" + tei, strings.ReplaceAll(tei, "\n", "\r\n"), utf16(tei, unicode.BigEndian, unicode.IgnoreBOM),
			utf16(strings.Replace(tei, "UTF-8", "utf-16", 1), unicode.LittleEndian, unicode.UseBOM),
			strings.NewReplacer("UTF-8", "ISO-8859-1", "ö", "\xf6", "कृष्ण", "&#x915;&#x943;&#x937;&#x94d;&#x923;").Replace(tei),
		},
		".txt": {cologne, strings.ReplaceAll(cologne, "\n", "\r"), utf16(strings.ReplaceAll(cologne, "\n", "\r\n"), unicode.LittleEndian, unicode.UseBOM)},
	} {
		var want []string
		for i, content := range saved {
			siglum := extension[1:] + strconv.Itoa(i)
			publish(s.Admin, siglum+extension, content)
			b := open(s.Client, siglum)
			if got := append(b.find("iso", "*"), b.html("iso", "*")); i == 0 {
				want = got
			} else {
				require.Equal(t, want, got, siglum)
			}
		}
	}
	s.Get("/dictionaries/xml5/v1").Field("name", "Wörter")
	require.Equal(t, []string{"kr̥ṣṇa", "kr̥ṣṇā"}, open(s.Client, "xml0").find("iso", "*"))
	s.Get("/dictionaries/xml0/articles/e1/tei").Is(200).Sends("Content-Type", "application/xml+tei").Has(`<entry xmlns="http://www.tei-c.org/ns/1.0"`, "kfzRa")
	s.Admin.Send("hom.csv", "headword,homonym,article\nkāla,2.0,time\nkāla,#N/A,black\n").Field("warnings.#", 1).Has("line 3", "#N/A")
	s.Admin.Send("x.csv", "headword,article\nkala,sch\xf6n\n").Is(400).Has("UTF-8")
	s.Admin.Send("x.xml", strings.ReplaceAll(tei, "ö", "\xf6")).Is(400).Has("line 2", "UTF-8")
}
