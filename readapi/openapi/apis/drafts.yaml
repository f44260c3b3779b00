openapi: 3.1.0
info:
  title: Pressmark Drafts
  version: "1"
tags:
  - name: Drafts
    description: >-
      Books are written, corrected and adapted here, and readers suggest corrections. A draft has its book's id, and is shared by
      all who may publish that book. For anyone else it does not exist.
security: [{}, {key: []}, {bearer: []}, {token: []}, {session: []}]

paths:
  /drafts:
    get:
      operationId: listDrafts
      tags: [Drafts]
      summary: The caller's books that have a draft, a changed source or open corrections
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: array, items: {$ref: "#/components/schemas/DraftSummary"}}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: startDraft
      tags: [Drafts]
      summary: Start a book, or an adaptation
      description: >-
        An empty book needs a title. A published book needs no start, as its draft is there to be changed.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/DraftStart"}}
      responses:
        "201":
          description: Created
          content:
            application/json: {schema: {$ref: "#/components/schemas/Draft"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /drafts/{uuid}:
    parameters: [{name: uuid, in: path, required: true, schema: {type: string, format: uuid}}]
    get:
      operationId: getDraft
      tags: [Drafts]
      summary: A draft's description and contents
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Draft"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    patch:
      operationId: describeDraft
      tags: [Drafts]
      summary: Change a draft's description
      description: >-
        An empty field is cleared.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/DraftDescription"}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Draft"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "412": {$ref: "common.yaml#/components/responses/PreconditionFailed"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete:
      operationId: discardDraft
      tags: [Drafts]
      summary: Discard a draft
      description: >-
        What is published stays.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
      responses:
        "204": {description: No Content}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /drafts/{uuid}/contents:
    parameters: [{name: uuid, in: path, required: true, schema: {type: string, format: uuid}}]
    post:
      operationId: arrangeDraft
      tags: [Drafts]
      summary: Make one change to a draft's contents
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/DraftArrangement"}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Draft"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "412": {$ref: "common.yaml#/components/responses/PreconditionFailed"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /drafts/{uuid}/pages/{key}:
    parameters: [{name: uuid, in: path, required: true, schema: {type: string, format: uuid}}, {name: key, in: path, required: true, schema: {type: string, format: uuid}}]
    get:
      operationId: getDraftPage
      tags: [Drafts]
      summary: The text of a draft's page
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/DraftPage"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    put:
      operationId: saveDraftPage
      tags: [Drafts]
      summary: Save the text of a page
      description: >-
        It is cleaned as an upload is. If the page has changed since `revision`, the reply is 412, unless `base` asks for a merge.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/DraftPageText"}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/DraftPageSaved"}}
        "409":
          description: Both sides changed the same paragraph, and nothing was saved.
          content:
            application/json: {schema: {$ref: "#/components/schemas/DraftPageSaved"}}
            text/plain: {schema: {type: string}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "412": {$ref: "common.yaml#/components/responses/PreconditionFailed"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete:
      operationId: revertDraftPage
      tags: [Drafts]
      summary: Undo a draft's changes to a page
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        - {name: revision, in: query, required: true, description: "The page's, as it was last read.", schema: {type: string}}
        - {name: original, in: query, description: "Whether a copy becomes its original again.", schema: {type: boolean}}
      responses:
        "204": {description: No Content}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "412": {$ref: "common.yaml#/components/responses/PreconditionFailed"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /drafts/{uuid}/pictures:
    parameters: [{name: uuid, in: path, required: true, schema: {type: string, format: uuid}}]
    post:
      operationId: addDraftPicture
      tags: [Drafts]
      summary: Add a picture
      description: >-
        PNG, JPEG, GIF, WebP or SVG. It becomes public with the first page that shows it.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        - {name: name, in: query, description: "The file's name.", schema: {type: string}}
      requestBody:
        required: true
        content:
          "*/*": {schema: {type: string, format: binary}}
      responses:
        "201":
          description: Created
          content:
            application/json: {schema: {type: object, required: [src], properties: {src: {type: string, description: The address for a page.}}}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /drafts/{uuid}/pictures/{sha1}:
    parameters: [{name: uuid, in: path, required: true, schema: {type: string, format: uuid}}, {name: sha1, in: path, required: true, schema: {type: string}}]
    get:
      operationId: getDraftPicture
      tags: [Drafts]
      summary: A picture that was added to a draft
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            "*/*": {schema: {type: string, format: binary}}
        "302":
          description: The draft does not have it, so it may be published.
          headers:
            Location: {required: true, schema: {type: string}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /drafts/{uuid}/updates:
    parameters: [{name: uuid, in: path, required: true, schema: {type: string, format: uuid}}]
    get:
      operationId: listDraftUpdates
      tags: [Drafts]
      summary: The published changes that a draft's pages do not have
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: array, items: {$ref: "#/components/schemas/DraftUpdate"}}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: mergeDraftUpdates
      tags: [Drafts]
      summary: Merge updates into a draft
      description: >-
        With an empty object, it merges all of them, if none has a conflict.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/DraftMerge"}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Draft"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "412": {$ref: "common.yaml#/components/responses/PreconditionFailed"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /drafts/{uuid}/review:
    parameters: [{name: uuid, in: path, required: true, schema: {type: string, format: uuid}}]
    get:
      operationId: reviewDraft
      tags: [Drafts]
      summary: What publishing a draft would change, and what the checks find
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/DraftReview"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /drafts/{uuid}/publish:
    parameters: [{name: uuid, in: path, required: true, schema: {type: string, format: uuid}}]
    post:
      operationId: publishDraft
      tags: [Drafts]
      summary: Publish a draft
      description: >-
        It answers as an upload does. The draft stays until the publication is committed.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/DraftPublication"}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "publishing.yaml#/components/schemas/Publication"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "412": {$ref: "common.yaml#/components/responses/PreconditionFailed"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        "429": {$ref: "common.yaml#/components/responses/TooManyRequests"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /corrections:
    get:
      operationId: listCorrections
      tags: [Drafts]
      summary: The caller's own corrections, or those for a book of theirs
      description: >-
        Up to 1,000, the open ones first.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {name: book, in: query, description: "The book's uuid.", schema: {type: string}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Suggestion"}}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: suggestCorrection
      tags: [Drafts]
      summary: Suggest a correction
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/CorrectionSuggestion"}}
      responses:
        "201":
          description: Created
          content:
            application/json: {schema: {$ref: "#/components/schemas/Suggestion"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        "429": {$ref: "common.yaml#/components/responses/TooManyRequests"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /corrections/{uuid}:
    parameters: [{name: uuid, in: path, required: true, schema: {type: string, format: uuid}}]
    post:
      operationId: decideCorrection
      tags: [Drafts]
      summary: Accept or decline a correction
      description: >-
        Accepting it publishes it, without the rest of the book's draft.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/CorrectionDecision"}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Suggestion"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        "429": {$ref: "common.yaml#/components/responses/TooManyRequests"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /errata/{uuid}:
    parameters: [{name: uuid, in: path, required: true, schema: {type: string, format: uuid}}]
    get:
      operationId: listErrata
      tags: [Drafts]
      summary: The corrections that a book has taken
      description: >-
        A browser gets a page.
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Suggestion"}}}
            text/html: {schema: {type: string}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

components:
  securitySchemes:
    key: {$ref: "common.yaml#/components/securitySchemes/key"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    session: {$ref: "common.yaml#/components/securitySchemes/session"}
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}
  schemas:
    DraftSummary:
      type: object
      required: [id, title, saved, saved_by, source_changed, open_suggestions]
      properties:
        id: {type: string, format: uuid}
        title: {type: string}
        saved: {type: [string, "null"], format: date-time}
        saved_by: {type: string}
        source_changed: {type: boolean}
        open_suggestions: {type: integer}
    DraftStart:
      type: object
      properties:
        adapts: {type: string, description: "The book to adapt, with or without a version."}
        title: {type: string}
        author: {type: string}
        summary: {type: string}
        language: {type: string}
        license: {type: string}
        publisher: {type: string}
        issued: {type: string}
        doi: {type: string}
        isbn: {type: string}
        series: {type: string}
        recipe: {type: string}
    DraftDescription:
      type: object
      required: [revision]
      properties:
        revision: {type: string}
        title: {type: string}
        author: {type: string}
        summary: {type: string}
        language: {type: string}
        license: {type: string}
        publisher: {type: string}
        issued: {type: string}
        doi: {type: string}
        isbn: {type: string}
        series: {type: string}
        recipe: {type: string}
    Draft:
      type: object
      required: [id, revision, description, contents, removed, changed, overtaken, updates]
      properties:
        id: {type: string, format: uuid}
        revision: {type: string, description: "Names the description and the contents. Each page has its own."}
        version: {type: string, description: "The latest that is published."}
        adapts: {type: string}
        description: {type: object, additionalProperties: {type: string}}
        contents: {type: array, items: {$ref: "#/components/schemas/DraftEntry"}}
        removed: {type: array, items: {$ref: "#/components/schemas/DraftEntry"}}
        changed: {type: boolean, description: "Whether publishing it would make a version."}
        overtaken: {type: boolean, description: "Whether other contents were published, and the draft has changed its own."}
        updates: {type: integer}
        publication: {type: integer, description: The last one that was opened for it.}
    DraftEntry:
      type: object
      required: [place, title]
      properties:
        place: {type: string, description: "Such as 2.3, for the third entry of the second."}
        title: {type: string}
        page: {type: string, format: uuid, description: The key of a page.}
        status: {type: string, enum: [published, new, edited, shared, copy, unavailable]}
        contents: {type: array, items: {$ref: "#/components/schemas/DraftEntry"}}
    DraftArrangement:
      type: object
      required: [revision, action]
      properties:
        revision: {type: string}
        action: {type: string, enum: [add-page, add-chapter, add, rename, move, remove, restore, reset]}
        at: {type: string, description: "The entry's place; for restore, among the removed."}
        to: {type: string, description: "The place before which it goes. Without one, it goes to the end of the book."}
        title: {type: string}
        source: {type: string, description: "For add, a published page or book."}
        part: {type: string, format: uuid, description: A chapter or a page of that book.}
    DraftPage:
      type: object
      required: [body, revision, title, status]
      properties:
        body: {type: string, description: "The content of the page's body, as XHTML."}
        revision: {type: string}
        title: {type: string}
        status: {type: string, enum: [published, new, edited, shared, copy, unavailable]}
    DraftPageText:
      type: object
      required: [body, revision]
      properties:
        body: {type: string}
        revision: {type: string, description: "Of the text that this one started from."}
        base: {type: string, description: "That text, for a merge."}
        choices: {type: array, description: One for each conflict., items: {type: string, enum: [mine, theirs]}}
        against: {type: string, description: "The revision that came with the conflicts."}
    DraftPageSaved:
      type: object
      required: [revision]
      properties:
        revision: {type: string}
        body: {type: string, description: "The text, if it was merged."}
        by: {type: string, description: "Who made the other change."}
        conflicts: {type: array, items: {$ref: "#/components/schemas/DraftConflict"}}
    DraftConflict:
      type: object
      required: [mine, theirs]
      properties:
        mine: {type: string}
        theirs: {type: string}
    DraftUpdate:
      type: object
      required: [page, title, from_source, version, message, revision, before, after, conflicts]
      properties:
        page: {type: string, format: uuid}
        title: {type: string}
        from_source: {type: boolean, description: "False if the change was published in this book."}
        version: {type: string}
        message: {type: string}
        revision: {type: string}
        before: {type: string}
        after: {type: string, description: "The merged text, with theirs in each conflict."}
        conflicts: {type: array, items: {$ref: "#/components/schemas/DraftConflict"}}
    DraftMerge:
      type: object
      properties:
        updates: {type: array, items: {$ref: "#/components/schemas/DraftChoice"}}
    DraftChoice:
      type: object
      required: [page, revision]
      properties:
        page: {type: string, format: uuid}
        revision: {type: string, description: "The update's."}
        choices: {type: array, description: One for each conflict., items: {type: string, enum: [mine, theirs]}}
    DraftReview:
      type: object
      required: [state, changes, problems, warnings, accessibility]
      properties:
        state: {type: string}
        changes: {type: array, items: {$ref: "#/components/schemas/DraftChange"}}
        problems: {type: array, items: {type: string}}
        warnings: {type: array, items: {type: string}}
        accessibility: {type: array, items: {$ref: "#/components/schemas/DraftFinding"}}
    DraftChange:
      type: object
      required: [title, before, after]
      properties:
        title: {type: string}
        page: {type: string, format: uuid}
        before: {type: string}
        after: {type: string}
    DraftFinding:
      type: object
      required: [rule, file, message]
      properties:
        rule: {type: string}
        file: {type: string, description: "The page's title."}
        line: {type: integer}
        message: {type: string}
    DraftPublication:
      type: object
      properties:
        message: {type: string}
        state: {type: string, description: "A review's. If the draft has changed since, the reply is 412."}
        confirm: {type: boolean, description: "Lets an overtaken draft replace the published contents."}
    CorrectionSuggestion:
      type: object
      required: [book, exact, replacement]
      properties:
        book: {type: string, description: "With or without a version."}
        page: {type: string, format: uuid}
        exact: {type: string, description: "The words that are wrong."}
        prefix: {type: string}
        suffix: {type: string}
        replacement: {type: string}
        comment: {type: string}
    CorrectionDecision:
      type: object
      properties:
        accept: {type: boolean}
        replacement: {type: string, description: "The book's own wording."}
        done: {type: boolean, description: "The latest version has it already, so it only becomes an erratum."}
        reason: {type: string, description: "Needed to decline."}
    Suggestion:
      type: object
      required: [id, book, book_title, version, page, page_title, created, exact, prefix, suffix, replacement, state]
      properties:
        id: {type: string, format: uuid}
        book: {type: string, format: uuid}
        book_title: {type: string}
        version: {type: string, description: "That the reader read."}
        page: {type: string, format: uuid}
        page_title: {type: string}
        reader: {type: string}
        created: {type: string, format: date-time}
        exact: {type: string}
        prefix: {type: string}
        suffix: {type: string}
        replacement: {type: string}
        comment: {type: string}
        state: {type: string, enum: [open, waiting, accepted, declined]}
        reason: {type: string}
        publication: {type: integer}
        corrected_in: {type: string}
