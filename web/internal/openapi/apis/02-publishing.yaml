name: Publishing
about: The API of CNX publishing. Books, magazines, dictionaries and library files are submitted, accepted, moderated and withdrawn here.
defaults:
  variables:
    publication: integer # The publication's id.
    uid: string # A username.
    uuid: uuid # The work's id.
    ident: string # A book's `uuid@version`.
    name: string # A print style.
shared:
  - &moderators [g:moderators, g:administrators]
  - &asked
    notes: Only that user or a trusted key may ask.
    needs: [credential]
    replies: {200: Requests}
    errors: [404]
  - &answered
    notes: Only that user or a trusted key may answer. An answer holds for later versions too.
    needs: [credential]
    body: Answers
    replies:
      302: none # To the same address.
    errors: [400, 404, 413]
  - &added
    notes: The caller's user must be allowed to publish the work. A trusted key may change any work's lists, and reserves an unused uuid.
    needs: [g:publishers, g:trusted-publishers]
    replies: {202: none}
    errors: [400, 404, 413]
  - &removed
    needs: [g:publishers, g:trusted-publishers]
    replies: {200: none}
    errors: [400, 404, 413]
  - &bodies
    content?: boolean # `false` leaves out the pages' bodies.

operations:
  POST /publications:
    id: submit
    summary: Submit files
    notes: Their content tells their kind. An upload that can be read gives 200, also when it fails validation.
    needs: [credential]
    body: {multipart/form-data: Upload}
    replies: {200: Publication}
    errors: [400, 404, 410, 413]
  GET /publications/{publication}:
    id: getPublication
    summary: Follow a publication
    notes: Anyone sees its state and the codes of its problems. The rest is for those who may see its works. A browser gets a page.
    replies:
      200: {application/json: Publication, text/html: string}
      303: none # A browser without a login is sent to log in.
    errors: [404]
  GET /publications/{publication}/license-acceptances/{uid}:
    <<: *asked
    id: listLicenseRequests
    summary: List the licences that a user must answer
  POST /publications/{publication}/license-acceptances/{uid}:
    <<: *answered
    id: answerLicenses
    summary: Accept or decline licences
  GET /publications/{publication}/role-acceptances/{uid}:
    <<: *asked
    id: listRoleRequests
    summary: List the roles that a user must answer
  POST /publications/{publication}/role-acceptances/{uid}:
    <<: *answered
    id: answerRoles
    summary: Accept or decline roles

  GET /contents/{uuid}/licensors:
    id: listLicensors
    summary: List who has accepted a work's licence
    replies: {200: Licensors}
    errors: [404, 410]
  POST /contents/{uuid}/licensors:
    <<: *added
    id: addLicensors
    summary: Set the licence, and add or replace licensors
    body: LicensorsChange
  DELETE /contents/{uuid}/licensors:
    <<: *removed
    id: removeLicensors
    summary: Remove licensors
    body: LicensorsChange
  GET /contents/{uuid}/roles:
    id: listRoles
    summary: List a work's roles
    replies:
      200: [{uuid: uuid, uid: string, role: Role, has_accepted: boolean|null}]
    errors: [404, 410]
  POST /contents/{uuid}/roles:
    <<: *added
    id: addRoles
    summary: Add or replace roles
    body: [RoleChange]
  DELETE /contents/{uuid}/roles:
    <<: *removed
    id: removeRoles
    summary: Remove roles
    body: [RoleChange]
  GET /contents/{uuid}/permissions:
    id: listPermissions
    summary: List who may publish a work
    replies:
      200: [{uuid: uuid, uid: string, permission: enum(publish)}]
    errors: [404, 410]
  POST /contents/{uuid}/permissions:
    <<: *added
    id: addPermissions
    summary: Let users publish a work
    body: [PermissionChange]
  DELETE /contents/{uuid}/permissions:
    <<: *removed
    id: removePermissions
    summary: Take the permission away
    body: [PermissionChange]

  GET /moderations:
    id: listModerations
    summary: List what waits for a moderator
    needs: *moderators
    query: *bodies
    replies: {200: [Moderation]}
  GET /moderations/{publication}:
    id: getModeration
    summary: Read one publication that waits
    needs: *moderators
    query: *bodies
    replies: {200: Moderation}
    errors: [404]
  POST /moderations/{publication}:
    id: moderate
    summary: Approve or reject a publication
    notes: Approval vets the publisher. Rejection erases the upload. Repeating a decision changes nothing.
    needs: *moderators
    body:
      is_accepted: boolean
      reason?: string # For the publisher.
    replies: {202: none}
    errors: [400, 404, 409, 413]
  GET /feeds/moderations.rss:
    id: getModerationFeed
    summary: What waits, as RSS
    needs: *moderators
    security: [key, bearer, token, session, basic]
    query:
      key?: string # For a feed reader that can send no header. A key also works as the Basic password.
    replies:
      200: {application/rss+xml: string}
    errors: [401]

  GET /recipes:
    id: listRecipes
    summary: List the recipes' names
    replies: {200: [string]}
  GET /recipes/{name}:
    id: getRecipe
    summary: Read a recipe
    replies:
      200: {text/css: string}
    errors: [404]
  PUT /recipes/{name}:
    id: saveRecipe
    summary: Register the recipe of a print style
    needs: [g:administrators]
    query:
      rebake?: boolean # Also bakes the books in that style again.
    body: {text/css: string}
    replies:
      200: {name: string, warnings: [string], rebaking: [Ident]}
    errors: [400, 413]
  POST /contents/{ident}/collate-content:
    id: bake
    summary: Bake a version of a book again
    also: ["/contents/{ident}/baked"]
    needs: [credential]
    replies:
      200: "null" # The bake is queued.
    errors: [400, 404, 410]

  GET /withdrawals:
    id: listWithdrawals
    summary: List what is withdrawn
    needs: *moderators
    replies: {200: [Withdrawal]}
  PUT /withdrawals/{uuid}:
    id: withdrawWork
    summary: Take all versions of a work down
    needs: *moderators
    body:
      reason: string # Readers see it in the work's place.
      purge?: boolean # Also erases its text and files, for good.
    replies: {200: Takedown}
    errors: [400, 404, 409, 413]
  DELETE /withdrawals/{uuid}:
    id: restoreWork
    summary: Restore a work that was not purged
    needs: *moderators
    replies: {200: Takedown}
    errors: [404, 409]

schemas:
  Ident: string # A version of a work, as `uuid@version`.
  Role: enum(Author|Copyright Holder|Editor|Illustrator|Publisher|Translator)
  Access: enum(open|restricted)
  Upload: # One of `epub` and `file` is needed.
    epub?: binary
    file?: [binary] # Files of any kind, also in zip, tar or gzip.
    message?: string # What this version changes.
    license?: string # An address, an SPDX id or a name.
    access?: Access
    recipe?: string # A book's print style.
    title?: string
    language?: string
    siglum?: string # A dictionary's short name.
    scheme?: string # The transliteration of a dictionary's headwords.
    replaces?: uuid # The work of which this is the next version, or a further file.
    pre-publication?: boolean # Checks the upload and asks its people, but archives nothing.
  Publication:
    publication: integer|string # A number in the reply to an upload, and its digits afterwards.
    state: enum(Processing|Waiting for acceptance|Waiting for moderation|Publishing|Done/Success|Failed/Error|Rejected)
    messages: list(ValidationError)|null
    mapping?: map(Ident) # By uuid. Exact once the state is `Done/Success`, and a forecast before.
    books?: [Ident]
    paths?: list(string)|null # Where its works are served.
    warnings?: [string]
    accessibility?: [Barrier]
    waiting_for?: [string] # The users who have yet to accept.
    reason?: string # Why a moderator rejected it.
  ValidationError: # Its code decides which optional fields it has.
    code: integer
    type: enum(NotAllowed|MissingRequiredMetadata|InvalidLicense|InvalidRole|InvalidMetadata|InvalidReference|InvalidDocumentPointer|ResourceFileExceededLimitError)
    message: string
    publication_id: integer
    file: string|null
    epub_filename: "null"
    pending_document_id: integer|null
    pending_ident_hash: string|null
    uuid?: uuid
    key?: string
    value?: any
    xpath?: string
    ident_hash?: string
    exists?: boolean
    is_document?: boolean
    size_limit?: number # In MiB.
    filename?: string
  Barrier: # A finding of the accessibility check.
    rule: enum(image-without-text|no-language|skipped-heading-level)
    file: string
    line?: integer
    message: string
  Requests:
    publication_id: string
    user_id: string
    documents: [{id: uuid, ident_hash: Ident, is_accepted: boolean|null}]
  Answers:
    documents:
      - id: string # A uuid.
        is_accepted: boolean|null # Null leaves the answer as it is.
  Licensors:
    license_url: string|null
    licensors: [{uuid: uuid, uid: string, has_accepted: boolean|null}]
  LicensorsChange:
    license_url?: url # A change takes back the answers.
    licensors:
      - uid: string
        has_accepted?: boolean|null
  RoleChange:
    uid: string
    role: Role
    has_accepted?: boolean|null
  PermissionChange: {uid: string, permission: enum(publish)}
  Moderation:
    id: integer
    created: time
    publisher: string
    publication_message: string
    title: string
    warnings: [string]
    accessibility: [Barrier]
    models: [PendingWork]
  PendingWork:
    id: integer
    publication_id: integer
    uuid: uuid
    major_version: integer
    minor_version: integer|null
    type: enum(Document|Binder)
    metadata: PendingMetadata
    content: string|null # A page's body in hex, after `\x`.
    license_accepted: boolean
    roles_accepted: boolean
  PendingMetadata:
    title: string
    summary: string
    language: string
    created: time
    revised: time
    license_url: string
    license_text: string
    subjects: [string]
    keywords: [string]
    print_style: string|null
    derived_from_uri: string|null
    derived_from_title: string|null
    canonical_book_uuid: "null"
    cnx-archive-uri: uuid
    cnx-archive-shortid: string
    slug: string
    authors: [Credit]
    copyright_holders: [Credit]
    editors: [Credit]
    illustrators: [Credit]
    publishers: [Credit]
    translators: [Credit]
    _tree?: PendingNode
  Credit:
    id: string|null # The username, if they have an account.
    name: string
    type: enum(cnx-id)|null
  PendingNode:
    id: string # `subcol` for a chapter.
    title: string
    contents?: [PendingNode]
  Withdrawal: {id: uuid, kind: string, title: string, reason: string, withdrawn: time, purged: boolean}
  Takedown:
    id: uuid
    withdrawn: boolean
    purged: boolean
    pages: [uuid] # Those that went or came back with a book.
    rebaking: [Ident] # The books that hold one of them.
