openapi: 3.1.0
info:
  title: Pressmark Everything
  version: "1"
tags:
  - name: Everything
    description: One search and one history, over all kinds of work.
security: [{}, {key: []}, {bearer: []}, {token: []}, {session: []}]

paths:
  /find:
    get:
      operationId: find
      tags: [Everything]
      summary: Search everything
      parameters:
        - {name: q, in: query, description: 'Words and `"phrases"`, all of which a hit must have.', schema: {type: string}}
        - {name: kind, in: query, description: "Kinds of hit, with commas between.", schema: {type: string}}
        - {name: offset, in: query, schema: {type: integer}}
        - {name: limit, in: query, description: 20 by default., schema: {type: integer}}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [total, items, facets, next]
                properties:
                  total: {type: integer}
                  items: {type: array, items: {$ref: "#/components/schemas/Hit"}}
                  facets:
                    type: object
                    required: [kind]
                    properties:
                      kind:
                        type: array
                        items:
                          type: object
                          required: [value, count]
                          properties:
                            value: {$ref: "#/components/schemas/HitKind"}
                            count: {type: integer}
                  next: {type: [string, "null"], format: uri}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /changes:
    get:
      operationId: listChanges
      tags: [Everything]
      summary: What changed in public, paged or live
      parameters:
        - {name: after, in: query, description: The `last` of the page before., schema: {type: string}}
        - {$ref: "#/components/parameters/EverythingLimit"}
        - {name: Last-Event-ID, in: header, description: Overrides `after` in the live stream., schema: {type: string}}
      responses:
        "200":
          description: In the stream, each event's `data` is a change.
          content:
            application/json:
              schema:
                type: object
                required: [items, last, more, next]
                properties:
                  items: {type: array, items: {$ref: "#/components/schemas/Change"}}
                  last: {type: string}
                  more: {type: boolean}
                  next: {type: string, format: uri}
            text/event-stream: {schema: {type: string}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "429": {$ref: "common.yaml#/components/responses/TooManyRequests"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /history/{id}:
    parameters: [{name: id, in: path, required: true, description: The UUID or short id of any work., schema: {type: string}}]
    get:
      operationId: getHistory
      tags: [Everything]
      summary: Who did what to one work
      parameters:
        - {name: offset, in: query, schema: {type: integer}}
        - {$ref: "#/components/parameters/EverythingLimit"}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [id, record, total, items]
                properties:
                  id: {type: string, format: uuid}
                  record: {type: [string, "null"], format: uri}
                  total: {type: integer}
                  items: {type: array, items: {$ref: "#/components/schemas/Step"}}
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

  parameters:
    EverythingLimit: {name: limit, in: query, description: 100 by default., schema: {type: integer}}

  schemas:
    HitKind: {type: string, enum: [book, page, constituent, article, record, item, dictionary]}
    Hit:
      type: object
      required: [kind, title, url, snippet]
      properties:
        kind: {$ref: "#/components/schemas/HitKind"}
        title: {type: string, description: Plain text.}
        in: {type: string, description: "The book, issue or dictionary that holds it."}
        url: {type: string, format: uri}
        passage: {type: string, format: uri, description: The page of the site that opens at the words.}
        snippet: {type: string, description: "HTML, with matches in `mark`."}
        page: {type: integer, description: "The page of a PDF that the snippet is from, counted from 1."}
    Change:
      type: object
      required: [position, time, action, kind, id, version, title, url]
      properties:
        position: {type: string, description: Sorts as text.}
        time: {type: string, format: date-time}
        action: {type: string, enum: [published, baked, revised, withdrawn, restored, purged]}
        kind: {type: string, enum: [book, page, magazine, issue, dictionary, item, record]}
        id: {type: string, description: "A UUID, or a record's qname."}
        version: {type: [string, "null"]}
        title: {type: [string, "null"]}
        url: {type: [string, "null"], format: uri}
    Step:
      type: object
      required: [time, action, by]
      properties:
        time: {type: string, format: date-time}
        action:
          type: string
          enum:
            - submitted
            - approved
            - rejected
            - changes-requested
            - cancelled
            - superseded
            - failed
            - accepted
            - declined
            - committed
            - bake-requested
            - baked
            - bake-failed
            - withdrawn
            - restored
            - purged
            - reason-corrected
            - opened
            - restricted
            - colleague-added
            - colleague-removed
        by: {type: [string, "null"], description: "Null for the server, and for a key without a user."}
        publication: {type: integer}
        version: {type: string}
        detail: {type: string, description: "`license`, a role, a recipe, or a colleague."}
