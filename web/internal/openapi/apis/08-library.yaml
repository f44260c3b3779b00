name: Library
about: >-
  The API of NNELS, for lending. A token may also be sent as the header `access_token`, or as a query parameter.
  Paths may end in a slash. Errors are `application/problem+json`.
problems: true
aliases:
  /api/repo_items: /api/repo-items
  /api/basic_search: /api/basic-search
  /api: /api/{version}
defaults:
  variables:
    version: enum(v1|v1.0|v1.1)
    id: string # An id, or several with commas between.
    token: string # A refresh token.
    words: string
    file: integer # A file's id.
    name: string
shared:
  - &login
    summary: Get a pair of tokens for a device
    needs: [credential]
    security: [basic]
    replies: {200: Tokens}
    errors: [401, 429]
  - &refresh
    summary: Trade a refresh token for a new pair, once
    replies: {200: Tokens}
    errors: [400]
  - &logout
    summary: End the pair whose access token is sent
    needs: [credential]
    security: [token, bearer]
    replies: {204: none}
    errors: [401]
  - &version
    X-API-Version?: string # Counts if the path names no version.
  - &listing
    range?: integer # The size of a page, at most 50; also `page[size]`.
    page?: integer # From 1; also `page[number]`.
    sort?: string # Fields with commas between, each descending after `-`.
    fields?: string # The fields to keep in each record.
    filter?: map(string) # `filter[isbn]=X`; or `filter[id][value]=5` with `filter[id][operator]=>`.
  - &list
    query: *listing
    headers: *version
    errors: [400, 401, 404]
  - &one
    query:
      loadByFieldName?: string # The field that `id` is a value of.
      fields?: string
    headers: *version
    errors: [400, 401, 404, 422]
  - &fields
    summary: Describe the fields
    headers: *version
    replies: {200: FieldSchemas}
    errors: [401, 404]
  - &self
    self: PlainLink
  - &page
    count?: integer # Over all pages.
    previous?: PlainLink
    next?: PlainLink
    <<: *self

operations:
  GET /api:
    id: discover
    summary: List the resources
    query:
      all?: boolean # Older versions too.
    replies:
      200: {data: [LibraryResource], count: integer, <<: *self}
    errors: [404]
  GET /api/login-token: {<<: *login, id: logIn}
  POST /api/login-token: {<<: *login, id: logInByPost}
  DELETE /api/login-token: {<<: *logout, id: logOutByDelete}
  OPTIONS /api/login-token: {<<: *fields, id: describeLogin}
  GET /api/refresh-token/{token}: {<<: *refresh, id: refreshToken}
  POST /api/refresh-token/{token}: {<<: *refresh, id: refreshTokenByPost}
  OPTIONS /api/refresh-token: {<<: *fields, id: describeRefresh}
  POST /api/logout: {<<: *logout, id: logOut}
  GET /api/logout: {<<: *logout, id: logOutByGet}
  OPTIONS /api/logout: {<<: *fields, id: describeLogout}

  GET /api/users:
    <<: *list
    id: listPatrons
    summary: List yourself; as an administrator, everyone
    needs: [credential]
    replies: {200: Patrons}
  GET /api/users/{id}:
    <<: *one
    id: getPatron
    summary: Read a user
    notes: "`me` is the caller, and has the id 0 without a valid token. Any other id needs a token, and another user's an administrator."
    replies: {200: Patrons}
  OPTIONS /api/users: {<<: *fields, id: describePatrons, also: ["/api/users/{id}"]}

  GET /api/repo_items:
    <<: *list
    id: listTitles
    summary: List the titles
    also: [/repo-items]
    replies:
      200: {application/vnd.api+json: TitleList}
  GET /api/repo_items/{id}:
    <<: *one
    id: getTitle
    summary: Read a title, by its id or uuid
    notes: Several ids give a list. Asking for one book orders its missing exports.
    replies:
      200: {application/vnd.api+json: OneTitle|TitleList}
      303: none # A browser is sent to the title's page.
  OPTIONS /api/repo_items: {<<: *fields, id: describeTitles, also: ["/api/repo_items/{id}"]}

  GET /api/fileResources:
    <<: *list
    id: listFiles
    summary: List the files
    replies:
      200: {application/vnd.api+json: FileList}
  GET /api/fileResources/{id}:
    <<: *one
    id: getFile
    summary: Read a file's description
    replies:
      200: {application/vnd.api+json: OneFile|FileList}
  OPTIONS /api/fileResources: {<<: *fields, id: describeFiles, also: ["/api/fileResources/{id}"]}

  GET /api/basic_search/{words}:
    <<: *list
    id: searchTitles
    summary: Find titles by their description and text
    also: [/api/basic_search]
    replies:
      200: {data: [TitleHit], facets: map(list(TitleFacet)), <<: *page}
  OPTIONS /api/basic_search: {<<: *fields, id: describeSearch, also: ["/api/basic_search/{words}"]}

  GET /api/downloads/{file}/{name}:
    id: download
    summary: Download a file by a signed link
    notes: Use `s3_path_signed` as it is given. It needs no credential, and expires.
    unaliased: true
    query: {edition: string, expires: integer, nonce: string, signature: string}
    headers:
      Range?: string
    replies:
      200: {"*/*": binary}
      206: {"*/*": binary}
    errors: [403, 410]

schemas:
  Problem:
    type: url
    title: string # What is wrong.
    status: integer
    detail: string
    instance: string
  Tokens: {access_token: string, type: enum(Bearer), expires_in: integer, refresh_token: string}
  PlainLink: {title: string, href: url}
  LibraryResource: {label: string, description: string, name: string, resource: string, majorVersion: integer, minorVersion: integer, self: url}
  FieldSchemas: {data: list(map(FieldSchema)), <<: *self}
  FieldSchema:
    info: {label: string, description: string}
    data: {type: string, required: boolean, read_only: boolean, cardinality: integer}
    form_element: {type: string, title: string, default_value: "null", allowed_values: "null"}
  Patrons:
    data:
      - id?: string
        label?: string # The username.
        self?: url
        mail?: string
    <<: *page
  PageLinks:
    self: url
    first?: url
    previous?: url
    next?: url
    last?: url
  OneTitle: {data: Title, links: PageLinks}
  TitleList: {data: [Title], meta: {count: integer}, links: PageLinks}
  Title: {type: enum(repo_items), id: string, attributes: TitleAttributes, links: {self: url}}
  TitleAttributes: # All are there unless `fields` trims them.
    id?: string
    uuid?: uuid
    label?: string
    abstract?: string
    access?: Access
    creators?: [string]
    subjects?: [string]
    isbn?: [string]
    languages?: [string] # In ISO 639-2/B.
    published_date?: [{qualifier: string, dc_date: string}]
    file_resources?: map(FileAttributes)|list(FileAttributes) # By id; an empty list if there is none.
  OneFile: {data: LibraryFile, links: PageLinks}
  FileList: {data: [LibraryFile], meta: {count: integer}, links: PageLinks}
  LibraryFile: {type: enum(fileResources), id: string, attributes: FileAttributes, links: {self: url}}
  FileAttributes:
    self?: url
    format?: string # Such as `EPUB 3` or `DAISY 202 - Audio`.
    filesize?: integer
    accessibility?: Accessibility
    narrator?: list(list(string)|map(string)) # Shaped as `[["Ann"], {"1": "Bob"}]`.
    s3_path_signed?: url # A link that expires, for those who may read the title.
    id?: string # This and the next two are not inside a title.
    label?: string
    repo_item?: url
  Accessibility: # What the package states. A missing key means unknown.
    accessMode?: [string]
    accessModeSufficient?: [string]
    accessibilityFeature?: [string]
    accessibilityHazard?: [string]
    accessibilitySummary?: string
    conformsTo?: string
    certifiedBy?: string
  TitleHit: # All are there unless `fields` trims them.
    entity_id?: integer
    relevance?: number
    title?: string
    author?: [string]
    body?: string # The abstract.
    snippet?: string # XHTML.
    human_readable_path?: url
    self?: {nid_link: url, uuid_link: url}
  TitleFacet: {filter: string, count: integer}
