openapi: 3.1.0
info:
  title: Pressmark Annotations
  version: "1"
tags:
  - name: Annotations
    description: A reader's own highlights and notes, as W3C Web Annotations. Each route needs a credential that names a user, and reaches only that user's.

paths:
  /annotations:
    get: &listAnnotations
      operationId: listAnnotations
      tags: [Annotations]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      summary: Your annotations, in reading order
      parameters:
        - {$ref: "#/components/parameters/AnnotationSource"}
        - {name: page, in: query, description: "Gives that page of 1,000 in place of the collection. The first is 1.", schema: {type: integer}}
      responses:
        "200":
          description: OK
          content:
            application/ld+json:
              schema:
                oneOf: [{$ref: "#/components/schemas/AnnotationCollection"}, {$ref: "#/components/schemas/AnnotationPage"}]
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post: &addAnnotation
      operationId: addAnnotation
      tags: [Annotations]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      summary: Highlight a passage
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody: &submitted
        required: true
        content:
          application/ld+json: {schema: {$ref: "#/components/schemas/SubmittedAnnotation"}}
          application/json: {schema: {$ref: "#/components/schemas/SubmittedAnnotation"}}
      responses:
        "201": &annotation
          description: The annotation. Its ETag is for `If-Match`.
          content:
            application/ld+json: {schema: {$ref: "#/components/schemas/WebAnnotation"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        "422": {$ref: "common.yaml#/components/responses/UnprocessableEntity"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /annotations/:
    get: {<<: *listAnnotations, operationId: listAnnotationsAlias1, tags: [Aliases], x-alias-of: listAnnotations}
    post: {<<: *addAnnotation, operationId: addAnnotationAlias1, tags: [Aliases], x-alias-of: addAnnotation}

  /annotations/export:
    get:
      operationId: exportAnnotations
      tags: [Annotations]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      summary: Your annotations as one file
      parameters:
        - {$ref: "#/components/parameters/AnnotationSource"}
        - {name: format, in: query, description: "`jsonl` has one annotation on each line.", schema: {type: string, enum: [markdown, jsonl], default: markdown}}
      responses:
        "200":
          description: OK
          content:
            text/markdown: {schema: {type: string}}
            application/jsonl: {schema: {type: string}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /annotations/{annotation}:
    parameters: [{name: annotation, in: path, required: true, schema: {type: string, format: uuid}}]
    get:
      operationId: getAnnotation
      tags: [Annotations]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      summary: One annotation, placed in the latest version
      responses:
        "200": *annotation
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    put:
      operationId: changeAnnotation
      tags: [Annotations]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      summary: Replace the note, and the colour or the passage if one is given
      parameters: &conditional
        - {name: If-Match, in: header, schema: {type: string}}
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
      requestBody: *submitted
      responses:
        "200": *annotation
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "412": {$ref: "common.yaml#/components/responses/PreconditionFailed"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        "422": {$ref: "common.yaml#/components/responses/UnprocessableEntity"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete:
      operationId: removeAnnotation
      tags: [Annotations]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      summary: Erase an annotation
      parameters: *conditional
      responses:
        "204": {description: No Content}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "412": {$ref: "common.yaml#/components/responses/PreconditionFailed"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

components:
  securitySchemes:
    key: {$ref: "common.yaml#/components/securitySchemes/key"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    session: {$ref: "common.yaml#/components/securitySchemes/session"}

  parameters:
    AnnotationSource:
      name: source
      in: query
      description: A work's id or address, or the address of one page or text. Passages are placed in the version that it names, or else in the latest.
      schema: {type: string}
  schemas:
    SubmittedAnnotation:
      type: object
      required: [target]
      additionalProperties: true
      properties:
        bodyValue: {type: string, description: "The note, unless it is in `body`."}
        body: {description: "A TextualBody, or a list of them."}
        target: {description: "Has a `source`, a TextQuoteSelector in `selector`, and optionally the colour in `styleClass`."}
    WebAnnotation:
      type: object
      required: [id, type, motivation, created, modified, status, stylesheet, target]
      properties:
        "@context": {type: array, items: {}}
        id: {type: string, format: uri}
        type: {type: string, enum: [Annotation]}
        motivation: {type: string, enum: [highlighting, commenting]}
        created: {type: string, format: date-time}
        modified: {type: string, format: date-time}
        status: {type: string, enum: [in-place, changed, gone, unavailable]}
        stylesheet: {$ref: "#/components/schemas/AnnotationResource"}
        body: {$ref: "#/components/schemas/AnnotationResource"}
        target:
          type: object
          required: [type, source, styleClass]
          properties:
            type: {type: string, enum: [SpecificResource]}
            source: {type: string, format: uri}
            styleClass: {type: string, enum: [yellow, green, blue, pink]}
            selector:
              type: object
              description: Absent while the passage is unavailable.
              required: [type, exact, prefix, suffix]
              properties:
                type: {type: string, enum: [TextQuoteSelector]}
                exact: {type: string}
                prefix: {type: string}
                suffix: {type: string}
    AnnotationResource:
      type: object
      required: [type, value]
      properties:
        type: {type: string}
        value: {type: string}
        format: {type: string}
        purpose: {type: string}
    AnnotationCollection:
      type: object
      required: ["@context", id, type, total, first, last]
      properties:
        "@context": {type: array, items: {}}
        id: {type: string, format: uri}
        type: {type: array, items: {type: string}}
        total: {type: integer}
        first: {$ref: "#/components/schemas/AnnotationPage"}
        last: {type: string, format: uri}
    AnnotationPage:
      type: object
      required: [id, type, partOf, startIndex, items]
      properties:
        "@context": {type: array, items: {}}
        id: {type: string, format: uri}
        type: {type: string, enum: [AnnotationPage]}
        partOf: {type: string, format: uri}
        startIndex: {type: integer}
        prev: {type: string, format: uri}
        next: {type: string, format: uri}
        items: {type: array, items: {$ref: "#/components/schemas/WebAnnotation"}}
