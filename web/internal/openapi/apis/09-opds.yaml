name: OPDS
about: The library's titles for reading apps, as OPDS 1.2 and OPDS 2.
defaults:
  variables:
    file: integer # A file's id.
    name: string # Ignored.
shared:
  - &security [basic, key, bearer, token, session]
  - &feed
    security: *security
    query:
      q?: string # Words to look for.
      query?: string # The same, as OPDS 2 names it.
      page?: integer
      sort?: enum(title)
      language?: string
      format?: string
      feature?: string # An accessibility feature.
    errors: [400, 401]

operations:
  GET /opds:
    <<: *feed
    id: getCatalog1
    summary: Browse or search, in OPDS 1.2
    also: [/opds/search]
    replies:
      200: {application/atom+xml: string, application/opds+json: Feed}
  GET /opds/v2:
    <<: *feed
    id: getCatalog2
    summary: Browse or search, in OPDS 2
    also: [/opds/v2/search]
    replies:
      200: {application/opds+json: Feed}
  GET /opds/opensearch.xml:
    id: getOpenSearch
    summary: How to search
    replies:
      200: {application/opensearchdescription+xml: string}
  GET /opds/files/{file}/{name}:
    id: acquire
    summary: Redirect to a new signed link
    security: *security
    replies: {302: none}
    errors: [401, 403, 404, 410]

schemas:
  Feed:
    metadata: {title: string, numberOfItems: integer, itemsPerPage: integer, currentPage: integer}
    links: [FeedLink]
    facets: [{metadata: {title: string}, links: [FeedLink]}]
    publications?: [FeedEntry]
    navigation?: [FeedLink] # In place of an empty list of publications.
  FeedLink:
    href: string
    type: string
    rel?: string
    title?: string
    size?: integer
    templated?: boolean
  FeedEntry:
    metadata:
      "@type": string
      identifier: string
      title: string
      modified: time
      published?: string
      language?: string
      author?: [{name: string}]
      subject?: [string]
      description?: string
    links: [FeedLink]
    images?: [FeedLink]
