name: Catalogue
about: The API of BDRC's editserv. It keeps RDF records, outlines and scanned volumes. Every save is a revision.
defaults:
  variables:
    qname: string # Such as `bdr:P1583`, or `me` for the caller's profile.
    revision: string # A `revId`.
    prefix: string # Such as `P` or `P1AB`.
    scans: string # An image instance, such as `bdr:W1`.
    volume: string # An image group, such as `bdr:I1`.
    filename: string
  errors: [401]
shared:
  - &editors [g:editors, g:administrators]
  - &contributors [g:contributors, g:editors, g:administrators]
  - &administrators [g:administrators]
  - &graph {text/turtle: string, application/json: RDFGraph, application/rdf+json: RDFGraph}
  - &revised
    ETag: string # The revision.
  - &read
    replies: {200: *graph}
    sends: *revised
    errors: [403, 404]
  - &message
    X-Change-Message?: string # `"text"@lang` or plain text, percent-encoded.
    Content-Encoding?: enum(gzip)
  - &paging
    offset?: integer
    limit?: integer # 50 by default.
  - &synced
    200: # `warnings` lists totals that are not the number of uploaded pages.
      warnings?: [string]
    404: {err: string} # A W or a volume is unknown, and nothing was saved.

operations:
  GET /{qname}:
    <<: *read
    id: getRecord
    summary: Read a whole record
    replies:
      200: *graph
      303: none # A browser is sent to the record's page.
  PUT /{qname}:
    id: replaceRecord
    summary: Replace a whole record, unvalidated
    needs: *administrators
    headers: &matched
      If-Match?: string
      <<: *message
    body: &turtle {text/turtle: string}
    replies: {200: *turtle, 201: *turtle}
    sends: *revised
    errors: [400, 404, 412, 413, 415, 422]
  GET /{qname}/focusgraph:
    <<: *read
    id: getFocusGraph
    summary: Read the part of a record that its shapes name
  PUT /{qname}/focusgraph:
    id: createFocusGraph
    summary: Create a record
    notes: A 400 has a line for each violation of the shapes. It gives 422 if the record exists.
    needs: *editors
    headers: *message
    body: *turtle
    replies: {201: none}
    sends: *revised
    errors: [400, 404, 413, 415, 422]
  POST /{qname}/focusgraph:
    id: updateFocusGraph
    summary: Update a record
    notes: A user needs no group to save their own profile.
    needs: *editors
    headers:
      If-Match: string # The revision that is changed.
      <<: *message
    body: *turtle
    replies: {200: none}
    sends: *revised
    errors: [400, 404, 412, 413, 415, 422]
  GET /{qname}/revisions:
    id: listRevisions
    summary: List a record's revisions, newest first
    replies: {200: [Revision]}
    errors: [403, 404]
  GET /{qname}/revision/{revision}:
    <<: *read
    id: getRevision
    summary: Read a past revision
  GET /{qname}/revision/{revision}/focusgraph:
    <<: *read
    id: getRevisionFocusGraph
    summary: Read the focus graph of a past revision
  GET /{qname}/backlinks:
    id: listBacklinks
    summary: List the links from other records
    query: *paging
    replies:
      200: {total: integer, items: [Backlink]}
    errors: [400, 403, 404]
  GET /{qname}/inverses:
    id: getInverses
    summary: The triples that follow from other records' links
    replies: {200: *graph}
    errors: [403, 404]
  GET /catalog/search:
    id: searchRecords
    summary: Find resources by label
    query:
      q: string # Words, in Tibetan script or Wylie for Tibetan.
      type?: string # A prefix such as `P`.
      <<: *paging
    replies:
      200: {total: integer, items: [RecordHit]}
    errors: [400]
  POST /catalog/import:
    id: importRecords
    summary: Load records, unvalidated
    needs: *administrators
    body:
      records: [{id: string, turtle: string}]
      counters?: map(integer) # The highest number reserved with each prefix.
    replies: {200: [ImportResult]}
    errors: [400, 413]

  GET /ID/{prefix}:
    id: getHighestID
    summary: The highest id reserved
    replies: &ids
      200: {text/plain: string}
    errors: [400, 404]
  PUT /ID/{prefix}:
    id: reserveIDs
    summary: Reserve the next free ids, one a line
    needs: *contributors
    query:
      n?: integer # 1 by default.
    replies: *ids
    errors: [400]
  PUT /ID/{prefix}/{id}:
    id: reserveID
    summary: Reserve one id, and raise its counter
    notes: It gives 422 if the resource exists.
    needs: *contributors
    variables:
      prefix: string # `full`; any other value is taken for it.
      id: string # Such as `P1583`.
    replies: *ids
    errors: [400, 422]
  POST /withdraw:
    id: withdrawRecord
    summary: Withdraw a record in favour of another
    needs: *contributors
    query: {from: string, to: string}
    replies:
      200: [string] # The ids of the records that changed.
    errors: [400, 404]

  GET /outline/{scans}:
    id: getOutline
    summary: Download an outline as a spreadsheet
    also: ["/outline/csv/{scans}"]
    replies:
      200: {text/csv: string} # With no outline yet, the header alone.
    sends:
      ETag?: string
      X-Status?: string
      X-Outline-Attribution?: string
    errors: [400, 403, 404]
  PUT /outline/{scans}:
    id: saveOutline
    summary: Replace an outline
    also: ["/outline/csv/{scans}"]
    needs: *editors
    headers:
      X-Status?: string # The bracketed IRI of `StatusReleased`, `StatusEditing` or `StatusWithdrawn`.
      X-Outline-Attribution?: string # Encoded like a change message.
      <<: *matched
    body: {text/csv: string, text/tab-separated-values: string}
    replies:
      200: none
      201: none
      400: {application/json: [SheetProblem], text/plain: string} # Nothing was saved.
    sends: *revised
    errors: [404, 412, 413, 415, 422]
  GET /outline/tree/{scans}:
    id: getOutlineTree
    summary: Read an outline as a tree
    replies:
      200: {instance: string, outline: string|null, parts: [OutlinePart]}
    errors: [400, 403, 404]

  GET /scanrequest:
    id: requestScans
    summary: Make or update a W, and get folders for the scanner
    notes: It writes, so it refuses the login cookie.
    needs: *administrators
    security: [key, bearer, token]
    query:
      iinstance?: string # The W. `bdr:MW123` as `instance` implies `bdr:W123`.
      instance?: string # Needed for a new W, as are `scaninfo` and `access`.
      scaninfo?: string
      scaninfo_lang?: string
      access?: string # Such as `bda:AccessOpen`.
      ric?: boolean # Whether a new W is restricted in China.
      nbvols?: integer # Adds volumes up to this count.
      IDPrefix?: string # Follows the `I` in their ids.
      onlynonsynced?: boolean
    headers:
      Idempotency-Key?: string
    replies:
      200: {application/zip: binary}
    errors: [400, 404]
  GET /scans/{scans}:
    id: listScans
    summary: List the uploaded pages of each volume
    needs: *administrators
    replies: {200: [ScannedVolume]}
    errors: [400, 404]
  PUT /scans/{scans}/{volume}/{filename}:
    id: uploadScan
    summary: Add or replace a page image
    notes: Readers see it after the next sync.
    needs: *administrators
    body: {"*/*": binary}
    replies:
      201:
        <<: &scan {filename: string, id: string, width: integer, height: integer}
        warnings: [string]
    errors: [400, 404, 413]
  DELETE /scans/{scans}/{volume}/{filename}:
    id: removeScan
    summary: Remove a page image
    needs: *administrators
    replies: {204: none}
    errors: [400, 404]
  POST /notifysync/{scans}/{volume}:
    id: notifySync
    summary: Set a volume's page total, and show its pages
    needs: *administrators
    body: PageTotal
    replies: *synced
    errors: [400, 413]
  POST /notifysync:
    id: notifySyncs
    summary: The same for many volumes, by W and image group
    needs: *administrators
    body: map(map(PageTotal))
    replies: *synced
    errors: [400, 413]

schemas:
  RDFGraph: map(map(list(RDFTerm))) # RDF/JSON: objects by subject and predicate.
  RDFTerm:
    type: enum(uri|literal|bnode)
    value: string
    lang?: string
    datatype?: string
  Revision:
    revId: string
    date: time
    user: string # The qname of a profile.
    message: string
    lang: string
    warnings?: [SheetProblem] # Of an outline's upload.
  SheetProblem:
    msg: string
    row: integer # 1 is the row below the header.
    col: integer|null
    blocking: boolean
  Backlink: {record: string, label: string, lang: string, subject: string|null, property: string, inverse: string|null}
  RecordHit: {resource: string, type: string, record: string, label: string, lang: string}
  ImportResult:
    id: string
    outcome: enum(created|updated|unchanged|refused)
    error?: string
  TaggedText: {text: string, lang: string}
  OutlinePart:
    id: string
    type: string|null
    labels: [TaggedText]
    titles: [TaggedText]
    locations:
      - scans: string
        volume?: integer
        image?: integer
        endVolume?: integer
        endImage?: integer
    parts: [OutlinePart]
  PageTotal: {pages_total: integer}
  ScannedVolume:
    volume: string
    number: integer
    pages_total: integer # As the last sync stated.
    shown: integer
    files: [*scan]
    warning?: string
