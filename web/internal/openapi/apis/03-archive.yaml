name: Archive
about: The API of the CNX archive. It reads, searches and harvests published books and pages.
defaults:
  variables:
    idents: string # `id[@version]`, or `book[@version]:page[@version]`. An id is a UUID or a short id.
    slug: string # Ignored.
    name: string # Ignored.
    hash: string # The SHA-1 or MD5 of the bytes.
    file: string # `id[@version]`, then `.epub`, `.zip` or `.pdf`.
    legacy: string # `m123` for a page, `col123` for a book.
    rest: string # `latest` or `1.N`, and perhaps a slash and the name of a file.
    author: string # The username of the works' first author.
shared:
  - &redirects
    301: none # From a short id with a version, to the UUID.
    302: none # From an id without a version, to the latest.
  - &refusals [403, 404, 410]
  - &sitemap
    query:
      page?: integer
    replies:
      200: {text/xml: string}
  - &harvest
    verb: enum(Identify|ListMetadataFormats|ListSets|ListIdentifiers|ListRecords|GetRecord)
    identifier?: string
    metadataPrefix?: enum(oai_dc|cnx_dc|ims1_2_1)
    from?: string
    until?: string
    set?: string
    resumptionToken?: string

operations:
  GET /contents/{idents}:
    id: getContents
    summary: Read a book, a page, or a page as baked in a book
    notes: >-
      The path may end in `.json` or `.html`, which picks the format; else `Accept` does, and a browser gets the reader.
      A page in a book that is not baked redirects to the page.
    also: ["/contents/{idents}/{slug}"]
    query:
      as_collated?: boolean # `false` asks for a book as it was uploaded.
      publication?: integer # Which pending publication to preview, if two hold the work.
    replies:
      200: {application/json: Work, application/xhtml+xml: string, text/html: string}
      <<: *redirects
    sends:
      Link?: string # The canonical address.
    errors: *refusals
  GET /resources/{hash}:
    id: getResource
    summary: Download an image or other file
    also: ["/resources/{hash}/{name}"]
    headers: &range
      Range?: string
    replies:
      200: {"*/*": binary}
      206: {"*/*": binary}
    errors: *refusals
  GET /exports/{file}:
    id: getExport
    summary: Download a book or page as one file
    notes: It waits up to 25 seconds for a file that is being built, and then gives 404 with the reason.
    also: ["/exports/{file}/{name}"]
    headers: *range
    replies:
      200: &export {application/epub+zip: binary, application/zip: binary, application/pdf: binary}
      206: *export
      <<: *redirects
    errors: *refusals
  GET /extras/{idents}:
    id: getWorkExtras
    summary: A work's state, downloads and books
    replies:
      200: WorkExtras
      <<: *redirects
    errors: *refusals
  GET /diffs/{idents}:
    id: getDiff
    summary: Compare two versions of a book or page
    query:
      from?: string # A version; by default the one before.
      publication?: integer
    replies:
      200: PageDiff|BookDiff
      <<: *redirects
    errors: [400, 403, 404, 410]
  GET /content/{legacy}:
    id: followLegacyLink
    summary: Redirect a legacy id
    also: ["/content/{legacy}/{rest}"]
    query:
      collection?: string # `col123[/1.N]`, the book in which to open the page.
    replies: {301: none}
    errors: *refusals

  GET /extras:
    id: getExtras
    summary: All five lists of the site
    replies:
      200: {subjects: [Subject], languages: [LanguageCount], licenses: [KnownLicense], featured: [FeaturedBook], messages: [SiteMessage]}
  GET /extras/subjects:
    id: listSubjects
    summary: Count the works by subject
    replies: {200: {subjects: [Subject]}}
  GET /extras/languages:
    id: listLanguages
    summary: Count the works by language
    replies: {200: {languages: [LanguageCount]}}
  GET /extras/licenses:
    id: listLicenses
    summary: List the known licences
    replies: {200: {licenses: [KnownLicense]}}
  GET /extras/featured:
    id: listFeatured
    summary: List the featured books
    replies: {200: {featured: [FeaturedBook]}}
  PUT /extras/featured:
    id: setFeatured
    summary: Replace the featured books
    needs: [g:administrators]
    body: Features
    replies: {200: Features}
    errors: [400, 413]
  GET /extras/messages:
    id: listMessages
    summary: List the site's messages
    replies: {200: {messages: [SiteMessage]}}
  PUT /extras/messages:
    id: setMessages
    summary: Replace the site's messages
    needs: [g:administrators]
    body:
      messages:
        - message: string
          name?: string # `Notice` by default.
          priority?: integer
          starts?: time
          ends?: time # A week after the start by default.
    replies: {200: {messages: [SiteMessage]}}
    errors: [400, 413]

  GET /search:
    id: search
    summary: Search the latest books and pages
    notes: A browser gets the site's search page.
    also: [/search.json, /search/]
    query:
      q?: string # Words, `"phrases"` and filters such as `subject:Arts` or `sort:pubDate`.
      t?: enum(AND|OR|weakAND) # How terms combine.
      page?: integer
      per_page?: integer # 20 by default.
    replies:
      200: {application/json: SearchReply, text/html: string}
    errors: [400]
  GET /search/{idents}:
    id: searchInBook
    summary: Search in a book, or in one of its pages
    also: ["/search/{idents}/"]
    query:
      q?: string # Plain words.
      query_type?: enum(and|or)
    replies:
      200: BookSearchReply
      <<: *redirects
    errors: [400, 403, 404, 410]

  GET /robots.txt:
    id: getRobots
    summary: Rules for crawlers
    replies:
      200: {text/plain: string}
  GET /sitemap_index.xml:
    <<: *sitemap
    id: getSitemapIndex
    summary: List the sitemaps
    also: [/sitemap.xml]
  GET /sitemap-{author}.xml:
    <<: *sitemap
    id: getSitemap
    summary: List one author's works
    errors: [404]
  GET /feeds/recent.rss:
    id: getRecentFeed
    summary: The newest works, as RSS
    query:
      number?: integer # 10 by default.
      start?: integer
      type?: enum(Module|Collection)
    replies:
      200: {application/rss+xml: string}
  GET /feeds/oai:
    id: harvest
    summary: OAI-PMH 2.0
    query: *harvest
    replies: &harvested
      200: {text/xml: string} # Also for an error of the protocol.
  POST /feeds/oai:
    id: harvestByForm
    summary: OAI-PMH 2.0, with the arguments as a form
    body: {application/x-www-form-urlencoded: *harvest}
    replies: *harvested

schemas:
  Work: # A book, chapter or page. Titles are safe to insert as HTML.
    id: uuid
    shortId: string
    version: string
    mediaType: string
    title: string
    slug: string
    abstract: string|null # XHTML in one `div`.
    language: string
    subjects: [string]
    keywords: [string]
    license: License
    access: Access
    stateid: integer # 1 current, 5 waiting for a bake, 6 baking, 7 errored, 8 baked with an earlier recipe.
    state: string # The name of `stateid`, or the state of a pending publication.
    publication?: integer # While it is pending.
    bake?: Bake
    created: time
    revised: time
    baked: time|null
    submitter: Person
    submitlog: string
    history: [{version: string, revised: time, changes: string, publisher: Person}] # Newest first.
    authors: [Person]
    publishers: [Person]
    licensors: [Person]
    editors: [Person]
    illustrators: [Person]
    translators: [Person]
    roles: string|null # The last three lists, as a Python literal.
    parent: {id: uuid|null, shortId: string|null, title: string|null, version: string, authors: [Person]} # The source of a derived copy.
    parentId: uuid|null
    parentTitle: string|null
    parentVersion: string
    parentAuthors: [Person]
    legacy_id: string|null
    legacy_version: string|null
    canonical: uuid|null # A page's home book.
    canon_url: url
    printStyle: string|null
    pageProgression: string|null
    cover?: string # A path.
    home?: string # Where a magazine, dictionary or library file is served by its own API.
    resources: [{id: string, filename: string, media_type: string}]
    doctype: string # Always empty.
    buyLink: "null"
    googleAnalytics: "null"
    collated?: boolean # Whether `tree` is baked.
    tree?: TreeNode
    content?: string # A page's XHTML document.
  Person:
    id: string # A username; for someone without an account, their name.
    <<: &name
      firstname: string|null
      surname: string|null
      fullname: string|null
      title: string|null
      suffix: string|null
  License: &license {code: string, version: string, name: string, url: string}
  Bake: {recipe: string|null, error: string|null, warnings: [string]}
  TreeNode:
    id: Ident
    shortId: string
    title: string
    slug: string
    contents?: [TreeNode] # Of a book or chapter.
    sections?: [Section] # Of a page.
  Section: # An entry of the table of contents that leads inside a page.
    title: string
    fragment: string|null
    sections?: [Section]
  WorkExtras:
    isLatest: boolean
    latestVersion: string|null
    headVersion: string
    state: string
    bake?: Bake
    canPublish: [string]
    downloads: [Download]
    books: [HoldingBook]
    record?: url # Its record in the catalogue.
  Download:
    format: enum(PDF|EPUB|Offline ZIP)
    filename: string
    size: integer
    state: enum(good|missing)
    created: time|null
    details: string
    path: string
    reason?: string # Why it is missing.
  HoldingBook:
    title: string
    ident_hash: Ident
    shortid: string
    revised: time
    authors:
      - username: string
        <<: *name
  Comparison: &compared {id: uuid, from: ComparedVersion|null, to: ComparedVersion|null}
  ComparedVersion:
    version: string
    title: string
    position?: integer # Of a page in its book.
    chapters?: [string]
  PageDiff:
    <<: *compared
    changes: [{op: enum(equal|insert|delete), text: string}]
  BookDiff:
    <<: *compared
    added: [Comparison]
    removed: [Comparison]
    changed: [Comparison]
    moved: [Comparison]
  Subject: {id: integer, name: string, count: {module: integer, collection: integer}}
  LanguageCount: list(string|integer) # A pair of a language tag and a count.
  KnownLicense:
    <<: *license
    isValidForPublication: boolean # In the CNX format.
  FeatureType: enum(CNX Featured|OpenStax Featured)
  Features:
    featured:
      - id: uuid
        type?: FeatureType
  FeaturedBook:
    id: uuid
    version: string
    title: string
    legacy_id: string|null
    legacy_version: string|null
    abstract: string|null
    resourcePath: string|null # Of its cover.
    type: FeatureType
  SiteMessage: {name: string, priority: integer, message: string, starts: time, ends: time}
  SearchReply:
    query: # As it was understood.
      limits:
        - tag: string
          value: string
          index?: integer
      sort?: [string]
      page: integer
      per_page: integer
    results:
      total: integer
      items: [SearchHit]
      limits: [SearchFacet]
      auxiliary?:
        authors: [SearchAuthor] # Each `index` points into this list.
        types: [{id: string, name: string}]
  SearchHit:
    id: Ident
    mediaType: string
    title: string
    authors: [{id: string, index: integer}]
    keywords: [string]
    summarySnippet: string|null # HTML, with matches in `b`.
    bodySnippet: string|null
    pubDate: time
    weight: number
  SearchFacet:
    tag: enum(type|subject|keyword|authorID|pubYear)
    values:
      - value: string
        count: integer
        index?: integer
  SearchAuthor: # An id that no work credits has only a null `fullname`.
    id: string
    fullname: string|null
    firstname?: string|null
    surname?: string|null
    title?: string|null
    suffix?: string|null
  BookSearchReply:
    results:
      query:
        id?: Ident # The book, for a search in a book.
        collection_id?: Ident # The book, for a search in a page.
        search_term: string
      total: integer
      items: [PageHit]
  PageHit:
    id: string
    rank: string
    title: string
    matches?: string # In a book.
    snippet?: string # In a book.
    html?: string # In a page: all of it, with the matches marked.
