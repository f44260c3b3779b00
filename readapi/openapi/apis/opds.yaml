openapi: 3.1.0
info:
  title: Pressmark OPDS
  version: "1"
tags:
  - name: OPDS
    description: The library's titles for reading apps, as OPDS 1.2 and OPDS 2.
security: [{}, {key: []}, {bearer: []}, {token: []}, {session: []}]

paths:
  /opds:
    get: &getCatalog1
      operationId: getCatalog1
      tags: [OPDS]
      summary: Browse or search, in OPDS 1.2
      security: [{}, {basic: []}, {key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "#/components/parameters/OPDSWords"}
        - {$ref: "#/components/parameters/Query"}
        - {name: page, in: query, schema: {type: integer}}
        - {$ref: "#/components/parameters/OPDSSort"}
        - {name: language, in: query, schema: {type: string}}
        - {name: format, in: query, schema: {type: string}}
        - {$ref: "#/components/parameters/Feature"}
      responses:
        "200":
          description: OK
          content:
            application/atom+xml: {schema: {type: string}}
            application/opds+json: {schema: {$ref: "#/components/schemas/Feed"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "401": {$ref: "common.yaml#/components/responses/Unauthorized"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /opds/v2:
    get: &getCatalog2
      operationId: getCatalog2
      tags: [OPDS]
      summary: Browse or search, in OPDS 2
      security: [{}, {basic: []}, {key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "#/components/parameters/OPDSWords"}
        - {$ref: "#/components/parameters/Query"}
        - {name: page, in: query, schema: {type: integer}}
        - {$ref: "#/components/parameters/OPDSSort"}
        - {name: language, in: query, schema: {type: string}}
        - {name: format, in: query, schema: {type: string}}
        - {$ref: "#/components/parameters/Feature"}
      responses:
        "200":
          description: OK
          content:
            application/opds+json: {schema: {$ref: "#/components/schemas/Feed"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "401": {$ref: "common.yaml#/components/responses/Unauthorized"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /opds/opensearch.xml:
    get:
      operationId: getOpenSearch
      tags: [OPDS]
      summary: How to search
      responses:
        "200":
          description: OK
          content:
            application/opensearchdescription+xml: {schema: {type: string}}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /opds/files/{file}/{name}:
    parameters:
      - {name: file, in: path, required: true, description: A file's id., schema: {type: integer}}
      - {name: name, in: path, required: true, description: Ignored., schema: {type: string}}
    get:
      operationId: acquire
      tags: [OPDS]
      summary: Redirect to a new signed link
      security: [{}, {basic: []}, {key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "302":
          description: Found
          headers:
            Location: {required: true, schema: {type: string}}
        "401": {$ref: "common.yaml#/components/responses/Unauthorized"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  # Aliases
  /opds/search:
    get: {<<: *getCatalog1, operationId: getCatalog1Alias1, tags: [Aliases], x-alias-of: getCatalog1}
  /opds/v2/search:
    get: {<<: *getCatalog2, operationId: getCatalog2Alias1, tags: [Aliases], x-alias-of: getCatalog2}

components:
  securitySchemes:
    key: {$ref: "common.yaml#/components/securitySchemes/key"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    session: {$ref: "common.yaml#/components/securitySchemes/session"}
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}

  parameters:
    OPDSWords: {name: q, in: query, description: Words to look for., schema: {type: string}}
    Query: {name: query, in: query, description: "The same, as OPDS 2 names it.", schema: {type: string}}
    OPDSSort: {name: sort, in: query, schema: {type: string, enum: [title]}}
    Feature: {name: feature, in: query, description: An accessibility feature., schema: {type: string}}

  schemas:
    Feed:
      type: object
      required: [metadata, links, facets]
      properties:
        metadata:
          type: object
          required: [title, numberOfItems, itemsPerPage, currentPage]
          properties:
            title: {type: string}
            numberOfItems: {type: integer}
            itemsPerPage: {type: integer}
            currentPage: {type: integer}
        links: {type: array, items: {$ref: "#/components/schemas/FeedLink"}}
        facets:
          type: array
          items:
            type: object
            required: [metadata, links]
            properties:
              metadata:
                type: object
                required: [title]
                properties:
                  title: {type: string}
              links: {type: array, items: {$ref: "#/components/schemas/FeedLink"}}
        publications: {type: array, items: {$ref: "#/components/schemas/FeedEntry"}}
        navigation:
          type: array
          description: In place of an empty list of publications.
          items: {$ref: "#/components/schemas/FeedLink"}
    FeedLink:
      type: object
      required: [href, type]
      properties:
        href: {type: string}
        type: {type: string}
        rel: {type: string}
        title: {type: string}
        size: {type: integer}
        templated: {type: boolean}
    FeedEntry:
      type: object
      required: [metadata, links]
      properties:
        metadata:
          type: object
          required: ["@type", identifier, title, modified]
          properties:
            "@type": {type: string}
            identifier: {type: string}
            title: {type: string}
            modified: {type: string, format: date-time}
            published: {type: string}
            publisher: {type: string}
            altIdentifier: {type: array, items: {type: string}}
            belongsTo:
              type: object
              properties:
                series:
                  type: object
                  required: [name]
                  properties:
                    name: {type: string}
                    position: {type: number}
            language: {type: string}
            author:
              type: array
              items:
                type: object
                required: [name]
                properties:
                  name: {type: string}
            subject: {type: array, items: {type: string}}
            description: {type: string}
        links: {type: array, items: {$ref: "#/components/schemas/FeedLink"}}
        images: {type: array, items: {$ref: "#/components/schemas/FeedLink"}}
