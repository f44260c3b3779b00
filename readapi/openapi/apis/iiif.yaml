openapi: 3.1.0
info:
  title: Pressmark IIIF
  version: "1"
tags:
  - name: IIIF
    description: >-
      Presentation 2.1 and 3, Content Search 1, and Image 2.1 and 3 at level 2, for magazines, scanned volumes and every
      published image.
security: [{}, {key: []}, {bearer: []}, {token: []}, {session: []}]

paths:
  /iiif/collection/{collection}:
    parameters: [{$ref: "#/components/parameters/Collection"}]
    get: &getCollection2
      operationId: getCollection2
      tags: [IIIF]
      summary: All magazines, or one's issues
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Collection2"}}
            application/ld+json: {schema: {$ref: "#/components/schemas/Collection2"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/{id}/manifest:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: &getManifest2
      operationId: getManifest2
      tags: [IIIF]
      summary: An issue or a scanned work
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Manifest2"}}
            application/ld+json: {schema: {$ref: "#/components/schemas/Manifest2"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/{id}/{part}/{name}:
    parameters:
      - {$ref: "#/components/parameters/IIIFID"}
      - {$ref: "#/components/parameters/Part"}
      - {$ref: "#/components/parameters/IIIFName"}
    get: &getPart2
      operationId: getPart2
      tags: [IIIF]
      summary: One part of a manifest
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Part2"}}
            application/ld+json: {schema: {$ref: "#/components/schemas/Part2"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/{id}/search:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: &searchManifest2
      operationId: searchManifest2
      tags: [IIIF]
      summary: Search in an issue
      parameters:
        - {name: q, in: query, schema: {type: string}}
        - {name: page, in: query, schema: {type: integer}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/SearchAnnotations"}}
            application/ld+json: {schema: {$ref: "#/components/schemas/SearchAnnotations"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/{id}/autocomplete:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: &completeInManifest2
      operationId: completeInManifest2
      tags: [IIIF]
      summary: Complete a word of an issue
      parameters:
        - {$ref: "#/components/parameters/IIIFWords"}
        - {$ref: "#/components/parameters/Min"}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/SearchTerms"}}
            application/ld+json: {schema: {$ref: "#/components/schemas/SearchTerms"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/3/collection/{collection}:
    parameters: [{$ref: "#/components/parameters/Collection"}]
    get: &getCollection3
      operationId: getCollection3
      tags: [IIIF]
      summary: All magazines, or one's issues, in version 3
      responses:
        "200":
          description: OK
          content:
            application/ld+json: {schema: {$ref: "#/components/schemas/Collection3"}}
            application/json: {schema: {$ref: "#/components/schemas/Collection3"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/3/manifest/{id}:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: &getManifest3
      operationId: getManifest3
      tags: [IIIF]
      summary: An issue or a scanned work, in version 3
      responses:
        "200":
          description: OK
          content:
            application/ld+json: {schema: {$ref: "#/components/schemas/Manifest3"}}
            application/json: {schema: {$ref: "#/components/schemas/Manifest3"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/3/{id}/{part}/{name}:
    parameters:
      - {$ref: "#/components/parameters/IIIFID"}
      - {$ref: "#/components/parameters/Part"}
      - {$ref: "#/components/parameters/IIIFName"}
    get: &getPart3
      operationId: getPart3
      tags: [IIIF]
      summary: One part of a manifest, in version 3
      responses:
        "200":
          description: OK
          content:
            application/ld+json: {schema: {$ref: "#/components/schemas/Part3"}}
            application/json: {schema: {$ref: "#/components/schemas/Part3"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/3/{id}/search:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: &searchManifest3
      operationId: searchManifest3
      tags: [IIIF]
      summary: Search in an issue of version 3
      parameters:
        - {name: q, in: query, schema: {type: string}}
        - {name: page, in: query, schema: {type: integer}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/SearchAnnotations"}}
            application/ld+json: {schema: {$ref: "#/components/schemas/SearchAnnotations"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/3/{id}/text:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: &getText
      operationId: getText
      tags: [IIIF]
      summary: The text of all pages, each ended by a form feed
      responses:
        "200":
          description: OK
          content:
            text/plain: {schema: {type: string}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/3/{id}/text/{page}:
    parameters: [{$ref: "#/components/parameters/IIIFID"}, {name: page, in: path, required: true, description: From 1., schema: {type: string}}]
    get: &getAnnotations
      operationId: getAnnotations
      tags: [IIIF]
      summary: A page's words as annotations with their boxes
      description: Without `/3` they are those of version 2.1.
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: object}}
            application/ld+json: {schema: {type: object}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/3/{id}/text/{page}/source:
    parameters: [{$ref: "#/components/parameters/IIIFID"}, {name: page, in: path, required: true, description: From 1., schema: {type: string}}]
    get: &getTextSource
      operationId: getTextSource
      tags: [IIIF]
      summary: The ALTO, PAGE XML or hOCR file of a page
      responses:
        "200":
          description: OK
          content:
            "*/*": {schema: {type: string, format: binary}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/3/{id}/autocomplete:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: &completeInManifest3
      operationId: completeInManifest3
      tags: [IIIF]
      summary: Complete a word of an issue of version 3
      parameters:
        - {$ref: "#/components/parameters/IIIFWords"}
        - {$ref: "#/components/parameters/Min"}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/SearchTerms"}}
            application/ld+json: {schema: {$ref: "#/components/schemas/SearchTerms"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/image/2/{image}:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: &openImage2
      operationId: openImage2
      tags: [IIIF]
      summary: Redirect to the image's description
      responses:
        "303":
          description: See Other
          headers:
            Location: {required: true, schema: {type: string}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/image/2/{image}/info.json:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: &getImageInfo2
      operationId: getImageInfo2
      tags: [IIIF]
      summary: An image's size and tiles
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/ImageInfo2"}}
            application/ld+json: {schema: {$ref: "#/components/schemas/ImageInfo2"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/image/2/{image}/{region}/{size}/{rotation}/{file}:
    parameters:
      - {$ref: "#/components/parameters/Image"}
      - {$ref: "#/components/parameters/Region"}
      - {$ref: "#/components/parameters/Size"}
      - {$ref: "#/components/parameters/Rotation"}
      - {$ref: "#/components/parameters/IIIFFile"}
    get: &getImage2
      operationId: getImage2
      tags: [IIIF]
      summary: An image or a part of it
      description: An image that is not yet tiled may take a minute.
      parameters:
        - {name: fallback, in: query, description: "With `original`, a redirect to the file itself if the image has no tiles within two seconds", schema: {type: string}}
      responses:
        "302": {description: To the file itself, headers: {Location: {schema: {type: string}}}}
        "200":
          description: OK
          content:
            image/jpeg: {schema: {type: string, format: binary}}
            image/png: {schema: {type: string, format: binary}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "501": {$ref: "common.yaml#/components/responses/NotImplemented"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/image/3/{image}:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: &openImage3
      operationId: openImage3
      tags: [IIIF]
      summary: Redirect to the image's description, in version 3
      responses:
        "303":
          description: See Other
          headers:
            Location: {required: true, schema: {type: string}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/image/3/{image}/info.json:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: &getImageInfo3
      operationId: getImageInfo3
      tags: [IIIF]
      summary: An image's size and tiles, in version 3
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/ImageInfo3"}}
            application/ld+json: {schema: {$ref: "#/components/schemas/ImageInfo3"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /iiif/image/3/{image}/{region}/{size}/{rotation}/{file}:
    parameters:
      - {$ref: "#/components/parameters/Image"}
      - {$ref: "#/components/parameters/Region"}
      - {$ref: "#/components/parameters/Size"}
      - {$ref: "#/components/parameters/Rotation"}
      - {$ref: "#/components/parameters/IIIFFile"}
    get: &getImage3
      operationId: getImage3
      tags: [IIIF]
      summary: An image or a part of it in version 3
      description: An image that is not yet tiled may take a minute.
      parameters:
        - {name: fallback, in: query, description: "With `original`, a redirect to the file itself if the image has no tiles within two seconds", schema: {type: string}}
      responses:
        "302": {description: To the file itself, headers: {Location: {schema: {type: string}}}}
        "200":
          description: OK
          content:
            image/jpeg: {schema: {type: string, format: binary}}
            image/png: {schema: {type: string, format: binary}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "501": {$ref: "common.yaml#/components/responses/NotImplemented"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  # Aliases
  /exist/restxq/iiif/collection/{collection}:
    parameters: [{$ref: "#/components/parameters/Collection"}]
    get: {<<: *getCollection2, operationId: getCollection2Alias1, tags: [Aliases], x-alias-of: getCollection2}
  /iiif/manifest/{id}:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getManifest2, operationId: getManifest2Alias1, tags: [Aliases], x-alias-of: getManifest2}
  /iiif/{id}/manifest.json:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getManifest2, operationId: getManifest2Alias2, tags: [Aliases], x-alias-of: getManifest2}
  /exist/restxq/iiif/{id}/manifest:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getManifest2, operationId: getManifest2Alias3, tags: [Aliases], x-alias-of: getManifest2}
  /exist/restxq/iiif/manifest/{id}:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getManifest2, operationId: getManifest2Alias4, tags: [Aliases], x-alias-of: getManifest2}
  /exist/restxq/iiif/{id}/manifest.json:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getManifest2, operationId: getManifest2Alias5, tags: [Aliases], x-alias-of: getManifest2}
  /exist/restxq/iiif/{id}/{part}/{name}:
    parameters:
      - {$ref: "#/components/parameters/IIIFID"}
      - {$ref: "#/components/parameters/Part"}
      - {$ref: "#/components/parameters/IIIFName"}
    get: {<<: *getPart2, operationId: getPart2Alias1, tags: [Aliases], x-alias-of: getPart2}
  /exist/restxq/iiif/{id}/search:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *searchManifest2, operationId: searchManifest2Alias1, tags: [Aliases], x-alias-of: searchManifest2}
  /exist/restxq/iiif/{id}/autocomplete:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *completeInManifest2, operationId: completeInManifest2Alias1, tags: [Aliases], x-alias-of: completeInManifest2}
  /exist/restxq/iiif/3/collection/{collection}:
    parameters: [{$ref: "#/components/parameters/Collection"}]
    get: {<<: *getCollection3, operationId: getCollection3Alias1, tags: [Aliases], x-alias-of: getCollection3}
  /iiif/3/{id}/manifest:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getManifest3, operationId: getManifest3Alias1, tags: [Aliases], x-alias-of: getManifest3}
  /iiif/3/{id}/manifest.json:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getManifest3, operationId: getManifest3Alias2, tags: [Aliases], x-alias-of: getManifest3}
  /exist/restxq/iiif/3/manifest/{id}:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getManifest3, operationId: getManifest3Alias3, tags: [Aliases], x-alias-of: getManifest3}
  /exist/restxq/iiif/3/{id}/manifest:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getManifest3, operationId: getManifest3Alias4, tags: [Aliases], x-alias-of: getManifest3}
  /exist/restxq/iiif/3/{id}/manifest.json:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getManifest3, operationId: getManifest3Alias5, tags: [Aliases], x-alias-of: getManifest3}
  /exist/restxq/iiif/3/{id}/{part}/{name}:
    parameters:
      - {$ref: "#/components/parameters/IIIFID"}
      - {$ref: "#/components/parameters/Part"}
      - {$ref: "#/components/parameters/IIIFName"}
    get: {<<: *getPart3, operationId: getPart3Alias1, tags: [Aliases], x-alias-of: getPart3}
  /exist/restxq/iiif/3/{id}/search:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *searchManifest3, operationId: searchManifest3Alias1, tags: [Aliases], x-alias-of: searchManifest3}
  /iiif/{id}/text:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getText, operationId: getTextAlias1, tags: [Aliases], x-alias-of: getText}
  /exist/restxq/iiif/{id}/text:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getText, operationId: getTextAlias2, tags: [Aliases], x-alias-of: getText}
  /exist/restxq/iiif/3/{id}/text:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *getText, operationId: getTextAlias3, tags: [Aliases], x-alias-of: getText}
  /iiif/{id}/text/{page}:
    parameters: [{$ref: "#/components/parameters/IIIFID"}, {name: page, in: path, required: true, description: From 1., schema: {type: string}}]
    get: {<<: *getAnnotations, operationId: getAnnotationsAlias1, tags: [Aliases], x-alias-of: getAnnotations}
  /exist/restxq/iiif/{id}/text/{page}:
    parameters: [{$ref: "#/components/parameters/IIIFID"}, {name: page, in: path, required: true, description: From 1., schema: {type: string}}]
    get: {<<: *getAnnotations, operationId: getAnnotationsAlias2, tags: [Aliases], x-alias-of: getAnnotations}
  /exist/restxq/iiif/3/{id}/text/{page}:
    parameters: [{$ref: "#/components/parameters/IIIFID"}, {name: page, in: path, required: true, description: From 1., schema: {type: string}}]
    get: {<<: *getAnnotations, operationId: getAnnotationsAlias3, tags: [Aliases], x-alias-of: getAnnotations}
  /iiif/{id}/text/{page}/source:
    parameters: [{$ref: "#/components/parameters/IIIFID"}, {name: page, in: path, required: true, description: From 1., schema: {type: string}}]
    get: {<<: *getTextSource, operationId: getTextSourceAlias1, tags: [Aliases], x-alias-of: getTextSource}
  /exist/restxq/iiif/{id}/text/{page}/source:
    parameters: [{$ref: "#/components/parameters/IIIFID"}, {name: page, in: path, required: true, description: From 1., schema: {type: string}}]
    get: {<<: *getTextSource, operationId: getTextSourceAlias2, tags: [Aliases], x-alias-of: getTextSource}
  /exist/restxq/iiif/3/{id}/text/{page}/source:
    parameters: [{$ref: "#/components/parameters/IIIFID"}, {name: page, in: path, required: true, description: From 1., schema: {type: string}}]
    get: {<<: *getTextSource, operationId: getTextSourceAlias3, tags: [Aliases], x-alias-of: getTextSource}
  /exist/restxq/iiif/3/{id}/autocomplete:
    parameters: [{$ref: "#/components/parameters/IIIFID"}]
    get: {<<: *completeInManifest3, operationId: completeInManifest3Alias1, tags: [Aliases], x-alias-of: completeInManifest3}
  /iiif/image/2/{image}/:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: {<<: *openImage2, operationId: openImage2Alias1, tags: [Aliases], x-alias-of: openImage2}
  /exist/restxq/iiif/image/2/{image}:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: {<<: *openImage2, operationId: openImage2Alias2, tags: [Aliases], x-alias-of: openImage2}
  /exist/restxq/iiif/image/2/{image}/:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: {<<: *openImage2, operationId: openImage2Alias3, tags: [Aliases], x-alias-of: openImage2}
  /exist/restxq/iiif/image/2/{image}/info.json:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: {<<: *getImageInfo2, operationId: getImageInfo2Alias1, tags: [Aliases], x-alias-of: getImageInfo2}
  /exist/restxq/iiif/image/2/{image}/{region}/{size}/{rotation}/{file}:
    parameters:
      - {$ref: "#/components/parameters/Image"}
      - {$ref: "#/components/parameters/Region"}
      - {$ref: "#/components/parameters/Size"}
      - {$ref: "#/components/parameters/Rotation"}
      - {$ref: "#/components/parameters/IIIFFile"}
    get: {<<: *getImage2, operationId: getImage2Alias1, tags: [Aliases], x-alias-of: getImage2}
  /iiif/image/3/{image}/:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: {<<: *openImage3, operationId: openImage3Alias1, tags: [Aliases], x-alias-of: openImage3}
  /exist/restxq/iiif/image/3/{image}:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: {<<: *openImage3, operationId: openImage3Alias2, tags: [Aliases], x-alias-of: openImage3}
  /exist/restxq/iiif/image/3/{image}/:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: {<<: *openImage3, operationId: openImage3Alias3, tags: [Aliases], x-alias-of: openImage3}
  /exist/restxq/iiif/image/3/{image}/info.json:
    parameters: [{$ref: "#/components/parameters/Image"}]
    get: {<<: *getImageInfo3, operationId: getImageInfo3Alias1, tags: [Aliases], x-alias-of: getImageInfo3}
  /exist/restxq/iiif/image/3/{image}/{region}/{size}/{rotation}/{file}:
    parameters:
      - {$ref: "#/components/parameters/Image"}
      - {$ref: "#/components/parameters/Region"}
      - {$ref: "#/components/parameters/Size"}
      - {$ref: "#/components/parameters/Rotation"}
      - {$ref: "#/components/parameters/IIIFFile"}
    get: {<<: *getImage3, operationId: getImage3Alias1, tags: [Aliases], x-alias-of: getImage3}

components:
  securitySchemes:
    key: {$ref: "common.yaml#/components/securitySchemes/key"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    session: {$ref: "common.yaml#/components/securitySchemes/session"}

  parameters:
    Collection: {name: collection, in: path, required: true, description: "`top`, or a magazine's id.", schema: {type: string}}
    IIIFID: {name: id, in: path, required: true, description: "An issue's id, or a W such as `bdr:W1`.", schema: {type: string}}
    Part: {name: part, in: path, required: true, schema: {type: string, enum: [sequence, canvas, page, annotation, range]}}
    IIIFName:
      name: name
      in: path
      required: true
      description: A page's number from 1, a constituent's id, `toc` or `normal`.
      schema: {type: string}
    IIIFWords: {name: q, in: query, description: The start of a word., schema: {type: string}}
    Min: {name: min, in: query, description: The fewest times that a word must occur., schema: {type: integer}}
    Image: {name: image, in: path, required: true, description: The SHA-1 of the image., schema: {type: string}}
    Region:
      name: region
      in: path
      required: true
      description: "`full`, `square`, `x,y,w,h` or `pct:x,y,w,h`."
      schema: {type: string}
    Size:
      name: size
      in: path
      required: true
      description: "`max`, `w,`, `,h`, `w,h`, `!w,h` or `pct:n`. Version 2 also takes `full`; version 3 enlarges after `^`."
      schema: {type: string}
    Rotation:
      name: rotation
      in: path
      required: true
      description: 0, 90, 180 or 270, mirrored after `!`.
      schema: {type: string}
    IIIFFile:
      name: file
      in: path
      required: true
      description: "`default`, `color`, `gray` or `bitonal`, then `.jpg` or `.png`."
      schema: {type: string}

  schemas:
    Member2:
      type: object
      required: ["@id", "@type", label]
      properties:
        "@id": {type: string, format: uri}
        "@type": {type: string, enum: [sc:Collection, sc:Manifest]}
        label: {type: string}
        navDate: {type: string, format: date-time}
    Collection2:
      type: object
      required: ["@context", "@id", "@type", label, members]
      properties:
        "@context": {type: string}
        "@id": {type: string, format: uri}
        "@type": {type: string, enum: [sc:Collection, sc:Manifest]}
        label: {type: string}
        navDate: {type: string, format: date-time}
        description: {type: string}
        attribution: {type: string}
        license: {type: string, format: uri}
        metadata:
          type: array
          items:
            type: object
            required: [label, value]
            properties:
              label: {type: string}
              value: {type: string}
        seeAlso:
          type: array
          items:
            type: object
            required: ["@id", format]
            properties:
              "@id": {type: string, format: uri}
              format: {type: string}
        related:
          type: object
          required: ["@id", label, format]
          properties:
            "@id": {type: string, format: uri}
            label: {type: string}
            format: {type: string}
        within: {type: string, format: uri}
        members: {type: array, items: {$ref: "#/components/schemas/Member2"}}
        collections: {type: array, items: {$ref: "#/components/schemas/Member2"}}
        manifests: {type: array, items: {$ref: "#/components/schemas/Member2"}}
    Manifest2:
      type: object
      required: ["@context", "@id", "@type", label, viewingDirection, viewingHint, sequences]
      properties:
        "@context": {type: string}
        "@id": {type: string, format: uri}
        "@type": {type: string, enum: [sc:Collection, sc:Manifest]}
        label: {type: string}
        rendering: {$ref: "#/components/schemas/TextLinks2"}
        navDate: {type: string, format: date-time}
        description: {type: string}
        attribution: {type: string}
        license: {type: string, format: uri}
        metadata:
          type: array
          items:
            type: object
            required: [label, value]
            properties:
              label: {type: string}
              value: {type: string}
        seeAlso:
          type: array
          items:
            type: object
            required: ["@id", format]
            properties:
              "@id": {type: string, format: uri}
              format: {type: string}
        related:
          type: object
          required: ["@id", label, format]
          properties:
            "@id": {type: string, format: uri}
            label: {type: string}
            format: {type: string}
        within: {type: string, format: uri}
        viewingDirection: {type: string, enum: [left-to-right, right-to-left]}
        viewingHint: {type: string, enum: [paged, individuals]}
        thumbnail: {$ref: "#/components/schemas/Picture2"}
        sequences: {type: array, items: {$ref: "#/components/schemas/Sequence2"}}
        structures: {type: array, items: {$ref: "#/components/schemas/Range2"}}
        service:
          type: object
          description: Search, and inside it autocomplete.
          required: ["@context", "@id", profile, label, service]
          properties:
            "@context": {type: string}
            "@id": {type: string, format: uri}
            profile: {type: string}
            label: {type: string}
            service:
              type: object
              required: ["@id", profile]
              properties:
                "@id": {type: string, format: uri}
                profile: {type: string}
    Part2:
      anyOf:
        - {$ref: "#/components/schemas/Sequence2"}
        - {$ref: "#/components/schemas/Canvas2"}
        - {$ref: "#/components/schemas/Annotation2"}
        - {$ref: "#/components/schemas/Range2"}
    Sequence2:
      type: object
      required: ["@id", "@type", label, viewingDirection, viewingHint, canvases]
      properties:
        "@context": {type: string}
        "@id": {type: string, format: uri}
        "@type": {type: string, enum: [sc:Sequence]}
        label: {type: string}
        viewingDirection: {type: string, enum: [left-to-right, right-to-left]}
        viewingHint: {type: string, enum: [paged, individuals]}
        canvases: {type: array, items: {$ref: "#/components/schemas/Canvas2"}}
    TextLinks2:
      type: array
      items:
        type: object
        required: ["@id"]
        properties:
          "@id": {type: string, format: uri}
          "@type": {type: string}
          label: {type: string}
          format: {type: string}
          profile: {type: string}
    Canvas2:
      type: object
      required: ["@id", "@type", label, width, height, images]
      properties:
        "@context": {type: string}
        "@id": {type: string, format: uri}
        "@type": {type: string, enum: [sc:Canvas]}
        label: {type: string}
        otherContent: {$ref: "#/components/schemas/TextLinks2"}
        seeAlso: {$ref: "#/components/schemas/TextLinks2"}
        width: {type: integer}
        height: {type: integer}
        images: {type: array, items: {$ref: "#/components/schemas/Annotation2"}}
    Annotation2:
      type: object
      required: ["@id", "@type", motivation, "on", resource]
      properties:
        "@context": {type: string}
        "@id": {type: string, format: uri}
        "@type": {type: string, enum: [oa:Annotation]}
        motivation: {type: string}
        "on": {type: string, format: uri}
        resource: {$ref: "#/components/schemas/Picture2"}
    Picture2:
      type: object
      required: ["@id", "@type", format, service]
      properties:
        "@id": {type: string, format: uri}
        "@type": {type: string}
        format: {type: string}
        width: {type: integer}
        height: {type: integer}
        service:
          type: object
          required: ["@context", "@id", profile]
          properties:
            "@context": {type: string}
            "@id": {type: string, format: uri}
            profile: {type: string}
    Range2:
      type: object
      required: ["@id", "@type", label]
      properties:
        "@context": {type: string}
        "@id": {type: string, format: uri}
        "@type": {type: string, enum: [sc:Range]}
        label: {type: string}
        viewingHint: {type: string, enum: [top]}
        canvases: {type: array, items: {type: string, format: uri}}
        ranges: {type: array, items: {type: string, format: uri}}
    LanguageMap: {type: object, additionalProperties: {type: array, items: {type: string}}}
    Member3:
      type: object
      required: [id, type, label]
      properties:
        id: {type: string, format: uri}
        type: {type: string, enum: [Collection, Manifest]}
        label: {$ref: "#/components/schemas/LanguageMap"}
        navDate: {type: string, format: date-time}
    Collection3:
      type: object
      required: ["@context", id, type, label, items]
      properties:
        "@context": {type: string}
        id: {type: string, format: uri}
        type: {type: string, enum: [Collection, Manifest]}
        label: {$ref: "#/components/schemas/LanguageMap"}
        navDate: {type: string, format: date-time}
        summary: {$ref: "#/components/schemas/LanguageMap"}
        metadata:
          type: array
          items:
            type: object
            required: [label, value]
            properties:
              label: {$ref: "#/components/schemas/LanguageMap"}
              value: {$ref: "#/components/schemas/LanguageMap"}
        requiredStatement:
          type: object
          required: [label, value]
          properties:
            label: {$ref: "#/components/schemas/LanguageMap"}
            value: {$ref: "#/components/schemas/LanguageMap"}
        rights: {type: string, format: uri}
        seeAlso:
          type: array
          items:
            type: object
            required: [id, type, format]
            properties:
              id: {type: string, format: uri}
              type: {type: string}
              format: {type: string}
        homepage:
          type: array
          items:
            type: object
            required: [id, type, label, format]
            properties:
              id: {type: string, format: uri}
              type: {type: string}
              label: {$ref: "#/components/schemas/LanguageMap"}
              format: {type: string}
        partOf: {type: array, items: {$ref: "#/components/schemas/Member3"}}
        items: {type: array, items: {$ref: "#/components/schemas/Member3"}}
    Manifest3:
      type: object
      required: ["@context", id, type, label, viewingDirection, behavior, items]
      properties:
        "@context": {type: string}
        id: {type: string, format: uri}
        type: {type: string, enum: [Collection, Manifest]}
        label: {$ref: "#/components/schemas/LanguageMap"}
        rendering: {$ref: "#/components/schemas/TextLinks3"}
        navDate: {type: string, format: date-time}
        summary: {$ref: "#/components/schemas/LanguageMap"}
        metadata:
          type: array
          items:
            type: object
            required: [label, value]
            properties:
              label: {$ref: "#/components/schemas/LanguageMap"}
              value: {$ref: "#/components/schemas/LanguageMap"}
        requiredStatement:
          type: object
          required: [label, value]
          properties:
            label: {$ref: "#/components/schemas/LanguageMap"}
            value: {$ref: "#/components/schemas/LanguageMap"}
        rights: {type: string, format: uri}
        seeAlso:
          type: array
          items:
            type: object
            required: [id, type, format]
            properties:
              id: {type: string, format: uri}
              type: {type: string}
              format: {type: string}
        homepage:
          type: array
          items:
            type: object
            required: [id, type, label, format]
            properties:
              id: {type: string, format: uri}
              type: {type: string}
              label: {$ref: "#/components/schemas/LanguageMap"}
              format: {type: string}
        partOf: {type: array, items: {$ref: "#/components/schemas/Member3"}}
        viewingDirection: {type: string, enum: [left-to-right, right-to-left]}
        behavior: {type: array, items: {type: string, enum: [paged, individuals]}}
        thumbnail: {type: array, items: {$ref: "#/components/schemas/Picture3"}}
        items: {type: array, items: {$ref: "#/components/schemas/Canvas3"}}
        structures: {type: array, items: {$ref: "#/components/schemas/Range3"}}
        service:
          type: array
          items:
            type: object
            required: ["@id", "@type", profile, label, service]
            properties:
              "@id": {type: string, format: uri}
              "@type": {type: string}
              profile: {type: string}
              label: {type: string}
              service:
                type: array
                items:
                  type: object
                  required: ["@id", "@type", profile]
                  properties:
                    "@id": {type: string, format: uri}
                    "@type": {type: string}
                    profile: {type: string}
    Part3:
      anyOf:
        - {$ref: "#/components/schemas/Canvas3"}
        - {$ref: "#/components/schemas/AnnotationPage3"}
        - {$ref: "#/components/schemas/Annotation3"}
        - {$ref: "#/components/schemas/Range3"}
    TextLinks3:
      type: array
      items:
        type: object
        required: [id, type]
        properties:
          id: {type: string, format: uri}
          type: {type: string}
          label: {$ref: "#/components/schemas/LanguageMap"}
          format: {type: string}
          profile: {type: string}
    Canvas3:
      type: object
      required: [id, type, label, width, height, items]
      properties:
        "@context": {type: string}
        id: {type: string, format: uri}
        type: {type: string, enum: [Canvas]}
        label: {$ref: "#/components/schemas/LanguageMap"}
        annotations: {$ref: "#/components/schemas/TextLinks3"}
        seeAlso: {$ref: "#/components/schemas/TextLinks3"}
        width: {type: integer}
        height: {type: integer}
        items: {type: array, items: {$ref: "#/components/schemas/AnnotationPage3"}}
    AnnotationPage3:
      type: object
      required: [id, type, items]
      properties:
        "@context": {type: string}
        id: {type: string, format: uri}
        type: {type: string, enum: [AnnotationPage]}
        items: {type: array, items: {$ref: "#/components/schemas/Annotation3"}}
    Annotation3:
      type: object
      required: [id, type, motivation, target, body]
      properties:
        "@context": {type: string}
        id: {type: string, format: uri}
        type: {type: string, enum: [Annotation]}
        motivation: {type: string}
        target: {type: string, format: uri}
        body: {$ref: "#/components/schemas/Picture3"}
    Picture3:
      type: object
      required: [id, type, format, service]
      properties:
        id: {type: string, format: uri}
        type: {type: string}
        format: {type: string}
        width: {type: integer}
        height: {type: integer}
        service:
          type: array
          items:
            type: object
            required: [id, type, profile]
            properties:
              id: {type: string, format: uri}
              type: {type: string}
              profile: {type: string}
    Range3:
      type: object
      required: [id, type, items]
      properties:
        "@context": {type: string}
        id: {type: string, format: uri}
        type: {type: string, enum: [Range]}
        label: {$ref: "#/components/schemas/LanguageMap"}
        items: {type: array, items: {anyOf: [{$ref: "#/components/schemas/CanvasLink3"}, {$ref: "#/components/schemas/Range3"}]}}
    CanvasLink3:
      type: object
      required: [id, type]
      properties:
        id: {type: string, format: uri}
        type: {type: string, enum: [Canvas]}
    SearchAnnotations:
      type: object
      required: ["@context", "@id", "@type", within, resources, hits]
      properties:
        "@context": {type: array, items: {type: string}}
        "@id": {type: string, format: uri}
        "@type": {type: string}
        within:
          type: object
          required: ["@type", total]
          properties:
            "@type": {type: string}
            total: {type: integer, description: Of annotations. A hit has one for each word box.}
            ignored: {type: array, items: {type: string}}
            first: {type: string, format: uri}
            last: {type: string, format: uri}
        startIndex: {type: integer}
        next: {type: string, format: uri}
        prev: {type: string, format: uri}
        resources:
          type: array
          items:
            type: object
            required: ["@id", "@type", motivation, "on", resource]
            properties:
              "@id": {type: string, format: uri}
              "@type": {type: string}
              motivation: {type: string}
              "on": {type: string, format: uri}
              resource:
                type: object
                required: ["@type", format, chars]
                properties:
                  "@type": {type: string}
                  format: {type: string}
                  chars: {type: string}
        hits:
          type: array
          items:
            type: object
            required: ["@type", annotations, before, match, after]
            properties:
              "@type": {type: string}
              annotations: {type: array, items: {type: string, format: uri}}
              before: {type: string}
              match: {type: string}
              after: {type: string}
    SearchTerms:
      type: object
      required: ["@context", "@id", "@type", terms]
      properties:
        "@context": {type: string}
        "@id": {type: string, format: uri}
        "@type": {type: string}
        ignored: {type: array, items: {type: string}}
        terms:
          type: array
          items:
            type: object
            required: [match, url, count]
            properties:
              match: {type: string}
              url: {type: string, format: uri}
              count: {type: integer}
    ImageInfo2:
      type: object
      required: ["@id", "@context", protocol, width, height, sizes, tiles, profile]
      properties:
        "@id": {type: string, format: uri}
        "@context": {type: string}
        protocol: {type: string}
        width: {type: integer}
        height: {type: integer}
        sizes:
          type: array
          items:
            type: object
            required: [width, height]
            properties:
              width: {type: integer}
              height: {type: integer}
        tiles:
          type: array
          items:
            type: object
            required: [width, height, scaleFactors]
            properties:
              width: {type: integer}
              height: {type: integer}
              scaleFactors: {type: array, items: {type: integer}}
        profile: {type: array, items: {anyOf: [{type: string}, {$ref: "#/components/schemas/ImageFeatures2"}]}}
    ImageFeatures2:
      type: object
      required: [formats, qualities, supports]
      properties:
        formats: {type: array, items: {type: string}}
        qualities: {type: array, items: {type: string}}
        supports: {type: array, items: {type: string}}
        maxArea: {type: integer}
        maxWidth: {type: integer}
    ImageInfo3:
      type: object
      required: [id, type, "@context", protocol, width, height, sizes, tiles, profile, extraQualities, extraFeatures]
      properties:
        id: {type: string, format: uri}
        type: {type: string}
        "@context": {type: string}
        protocol: {type: string}
        width: {type: integer}
        height: {type: integer}
        sizes:
          type: array
          items:
            type: object
            required: [width, height]
            properties:
              width: {type: integer}
              height: {type: integer}
        tiles:
          type: array
          items:
            type: object
            required: [width, height, scaleFactors]
            properties:
              width: {type: integer}
              height: {type: integer}
              scaleFactors: {type: array, items: {type: integer}}
        profile: {type: string}
        extraQualities: {type: array, items: {type: string}}
        extraFeatures: {type: array, items: {type: string}}
        maxArea: {type: integer}
        maxWidth: {type: integer}
