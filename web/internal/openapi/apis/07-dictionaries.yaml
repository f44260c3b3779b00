name: Dictionaries
about: The M-SALT API, for Sanskrit and Pāli dictionaries. Each has its own base; `/v1` alone is that of the default one.
aliases: {"/dictionaries/{siglum}/v1": /v1}
defaults:
  variables:
    siglum: string # The dictionary's short name.
    headword: string # A headword's id.
    article: string # An article's id.
shared:
  - &window
    limit?: integer # 100 by default.
    offset?: integer
  - &search
    q?: string # A whole headword. `*` is any run of letters, and `?` is one.
    fulltext?: string # Words that the article must have.
    lang?: string # The query's scheme: `x-iso`, `x-deva`, `x-hk`, `x-iast`, `x-itrans`, `x-slp1`, `x-velthuis` or `x-wx`.
    <<: *window
  - &refusals [400, 403, 404, 410]

operations:
  GET /dictionaries:
    id: searchDictionaries
    summary: List the dictionaries, or search them all
    notes: It searches if it has `q` or `fulltext`, and works out the scheme if it has no `lang`. A browser gets a page.
    query: *search
    replies:
      200: {application/json: DictionaryList|LookUp, text/html: string}
    errors: [400]
  GET /dictionaries/{siglum}/v1:
    id: getDictionary
    summary: A dictionary's name and schemes
    also: ["/dictionaries/{siglum}/v1/"]
    replies:
      200: {short_name: string, name: string, main_page_url: url, css: string, supported_langs_query: [string]}
    errors: *refusals
  GET /dictionaries/{siglum}/v1/headwords:
    id: listHeadwords
    summary: List or search headwords, in alphabetical order
    query: *search
    replies: {200: Headwords}
    errors: *refusals
  GET /dictionaries/{siglum}/v1/headwords/{headword}:
    id: getHeadword
    summary: Read one headword
    replies: {200: Headwords}
    errors: *refusals
  GET /dictionaries/{siglum}/v1/headwords/{headword}/context:
    id: getHeadwordContext
    summary: A headword among its neighbours
    query:
      limit?: integer # On each side; 100 by default.
    replies: {200: Headwords}
    errors: *refusals
  GET /dictionaries/{siglum}/v1/articles:
    id: listArticles
    summary: List articles, in the order of the file
    query: *window
    replies: {200: Articles}
    errors: *refusals
  GET /dictionaries/{siglum}/v1/articles/{article}:
    id: getArticle
    summary: Check that an article exists
    replies: {200: Articles}
    errors: *refusals
  GET /dictionaries/{siglum}/v1/articles/{article}/headwords:
    id: listArticleHeadwords
    summary: List an article's headwords
    query: *window
    replies: {200: Headwords}
    errors: *refusals
  GET /dictionaries/{siglum}/v1/articles/{article}/formats:
    id: listArticleFormats
    summary: An article's HTML, and links to its other forms
    replies: {200: [ArticleFormat]}
    errors: *refusals
  GET /dictionaries/{siglum}/articles/{article}/tei:
    id: getArticleTEI
    summary: An article's TEI, if it came as TEI
    replies:
      200: {application/xml+tei: string}
    errors: *refusals

schemas:
  Headwords: {data: [Headword], limit: integer}
  Headword: &headword
    articles_url: string # Relative to the dictionary's base, as is the next.
    headwords_url: string
    lang: string
    normalized_text: string # As `q` would find it.
    text: string # HTML.
  Articles: {data: [{articles_url: string}], limit: integer}
  ArticleFormat:
    mimetype: string
    embeddable?: boolean
    canonical?: boolean
    lang?: string
    root?: string # A selector for the article in its page.
    urls?: [url]
    text?: string # The HTML itself, for `text/x-html-literal`.
  DictionaryList:
    data:
      - short_name: string
        name: string
        url: url # The base of its API.
        id: uuid
        version: integer
        lang: enum(sa|pi)
        license: License
        articles: integer
        headwords: integer
  LookUp:
    data:
      - <<: *headword
        dictionary: string
        base_url: url
        page_url: url
    limit: integer
    lang: string # The scheme in which the query was read.
    suggestions: [string] # Near spellings, if nothing was found.
