openapi: 3.1.0
info:
  title: Pressmark Library
  version: "1"
tags:
  - name: Library
    description: >-
      The API of NNELS, for lending. A token may also be sent as the header `access_token`, or as a query parameter. Paths may
      end in a slash. Errors are `application/problem+json`.
security: [{}, {key: []}, {bearer: []}, {token: []}, {session: []}]

paths:
  /api:
    get: &discover
      operationId: discover
      tags: [Library]
      summary: List the resources
      parameters: [{name: all, in: query, description: Older versions too., schema: {type: boolean}}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [data, count, self]
                properties:
                  data: {type: array, items: {$ref: "#/components/schemas/LibraryResource"}}
                  count: {type: integer}
                  self: {$ref: "#/components/schemas/PlainLink"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /api/login-token:
    get: &logIn
      operationId: logIn
      tags: [Library]
      summary: Get a pair of tokens for a device
      description: Needs a credential.
      security: [{basic: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Tokens"}}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "403": {$ref: "#/components/responses/ForbiddenProblem"}
        "429": {$ref: "#/components/responses/TooManyRequestsProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post: &logInByPost
      operationId: logInByPost
      tags: [Library]
      summary: Get a pair of tokens for a device
      description: Needs a credential.
      security: [{basic: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Tokens"}}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "403": {$ref: "#/components/responses/ForbiddenProblem"}
        "429": {$ref: "#/components/responses/TooManyRequestsProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete: &logOutByDelete
      operationId: logOutByDelete
      tags: [Library]
      summary: End the pair whose access token is sent
      description: Needs a credential.
      security: [{token: []}, {bearer: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      responses:
        "204": {description: No Content}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "403": {$ref: "#/components/responses/ForbiddenProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    options: &describeLogin
      operationId: describeLogin
      tags: [Library]
      summary: Describe the fields
      parameters: [{$ref: "#/components/parameters/XAPIVersion"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/FieldSchemas"}}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /api/refresh-token/{token}:
    parameters: [{$ref: "#/components/parameters/Token"}]
    get: &refreshToken
      operationId: refreshToken
      tags: [Library]
      summary: Trade a refresh token for a new pair, once
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Tokens"}}
        "400": {$ref: "#/components/responses/BadRequestProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post: &refreshTokenByPost
      operationId: refreshTokenByPost
      tags: [Library]
      summary: Trade a refresh token for a new pair, once
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Tokens"}}
        "400": {$ref: "#/components/responses/BadRequestProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /api/refresh-token:
    options: &describeRefresh
      operationId: describeRefresh
      tags: [Library]
      summary: Describe the fields
      parameters: [{$ref: "#/components/parameters/XAPIVersion"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/FieldSchemas"}}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /api/logout:
    post: &logOut
      operationId: logOut
      tags: [Library]
      summary: End the pair whose access token is sent
      description: Needs a credential.
      security: [{token: []}, {bearer: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      responses:
        "204": {description: No Content}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "403": {$ref: "#/components/responses/ForbiddenProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    get: &logOutByGet
      operationId: logOutByGet
      tags: [Library]
      summary: End the pair whose access token is sent
      description: Needs a credential.
      security: [{token: []}, {bearer: []}]
      responses:
        "204": {description: No Content}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "403": {$ref: "#/components/responses/ForbiddenProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    options: &describeLogout
      operationId: describeLogout
      tags: [Library]
      summary: Describe the fields
      parameters: [{$ref: "#/components/parameters/XAPIVersion"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/FieldSchemas"}}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /api/users:
    get: &listPatrons
      operationId: listPatrons
      tags: [Library]
      summary: List yourself; as an administrator, everyone
      description: Needs a credential.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "#/components/parameters/Range"}
        - {$ref: "#/components/parameters/LibraryPage"}
        - {$ref: "#/components/parameters/LibrarySort"}
        - {$ref: "#/components/parameters/Fields"}
        - {$ref: "#/components/parameters/Filter"}
        - {$ref: "#/components/parameters/XAPIVersion"}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Patrons"}}
        "400": {$ref: "#/components/responses/BadRequestProblem"}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "403": {$ref: "#/components/responses/ForbiddenProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    options: &describePatrons
      operationId: describePatrons
      tags: [Library]
      summary: Describe the fields
      parameters: [{$ref: "#/components/parameters/XAPIVersion"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/FieldSchemas"}}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /api/users/{id}:
    parameters: [{$ref: "#/components/parameters/LibraryID"}]
    get: &getPatron
      operationId: getPatron
      tags: [Library]
      summary: Read a user
      description: >-
        `me` is the caller, and has the id 0 without a valid token. Any other id needs a token, and another user's an
        administrator.
      parameters:
        - {$ref: "#/components/parameters/LoadByFieldName"}
        - {name: fields, in: query, schema: {type: string}}
        - {$ref: "#/components/parameters/XAPIVersion"}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Patrons"}}
        "400": {$ref: "#/components/responses/BadRequestProblem"}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        "422": {$ref: "#/components/responses/UnprocessableEntityProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    options: {<<: *describePatrons, operationId: describePatronsAlias1, tags: [Aliases], x-alias-of: describePatrons}

  /api/repo_items:
    get: &listTitles
      operationId: listTitles
      tags: [Library]
      summary: List the titles
      parameters:
        - {$ref: "#/components/parameters/Range"}
        - {$ref: "#/components/parameters/LibraryPage"}
        - {$ref: "#/components/parameters/LibrarySort"}
        - {$ref: "#/components/parameters/Fields"}
        - {$ref: "#/components/parameters/Filter"}
        - {$ref: "#/components/parameters/XAPIVersion"}
      responses:
        "200":
          description: OK
          content:
            application/vnd.api+json: {schema: {$ref: "#/components/schemas/TitleList"}}
        "400": {$ref: "#/components/responses/BadRequestProblem"}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    options: &describeTitles
      operationId: describeTitles
      tags: [Library]
      summary: Describe the fields
      parameters: [{$ref: "#/components/parameters/XAPIVersion"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/FieldSchemas"}}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /api/repo_items/{id}:
    parameters: [{$ref: "#/components/parameters/LibraryID"}]
    get: &getTitle
      operationId: getTitle
      tags: [Library]
      summary: Read a title, by its id or uuid
      description: Several ids give a list. Asking for one book orders its missing exports.
      parameters:
        - {$ref: "#/components/parameters/LoadByFieldName"}
        - {name: fields, in: query, schema: {type: string}}
        - {$ref: "#/components/parameters/XAPIVersion"}
      responses:
        "200":
          description: OK
          content:
            application/vnd.api+json:
              schema: {anyOf: [{$ref: "#/components/schemas/OneTitle"}, {$ref: "#/components/schemas/TitleList"}]}
        "303":
          description: A browser is sent to the title's page.
          headers:
            Location: {required: true, schema: {type: string}}
        "400": {$ref: "#/components/responses/BadRequestProblem"}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        "422": {$ref: "#/components/responses/UnprocessableEntityProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    options: {<<: *describeTitles, operationId: describeTitlesAlias1, tags: [Aliases], x-alias-of: describeTitles}

  /api/fileResources:
    get: &listFiles
      operationId: listFiles
      tags: [Library]
      summary: List the files
      parameters:
        - {$ref: "#/components/parameters/Range"}
        - {$ref: "#/components/parameters/LibraryPage"}
        - {$ref: "#/components/parameters/LibrarySort"}
        - {$ref: "#/components/parameters/Fields"}
        - {$ref: "#/components/parameters/Filter"}
        - {$ref: "#/components/parameters/XAPIVersion"}
      responses:
        "200":
          description: OK
          content:
            application/vnd.api+json: {schema: {$ref: "#/components/schemas/FileList"}}
        "400": {$ref: "#/components/responses/BadRequestProblem"}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    options: &describeFiles
      operationId: describeFiles
      tags: [Library]
      summary: Describe the fields
      parameters: [{$ref: "#/components/parameters/XAPIVersion"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/FieldSchemas"}}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /api/fileResources/{id}:
    parameters: [{$ref: "#/components/parameters/LibraryID"}]
    get: &getFile
      operationId: getFile
      tags: [Library]
      summary: Read a file's description
      parameters:
        - {$ref: "#/components/parameters/LoadByFieldName"}
        - {name: fields, in: query, schema: {type: string}}
        - {$ref: "#/components/parameters/XAPIVersion"}
      responses:
        "200":
          description: OK
          content:
            application/vnd.api+json:
              schema: {anyOf: [{$ref: "#/components/schemas/OneFile"}, {$ref: "#/components/schemas/FileList"}]}
        "400": {$ref: "#/components/responses/BadRequestProblem"}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        "422": {$ref: "#/components/responses/UnprocessableEntityProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    options: {<<: *describeFiles, operationId: describeFilesAlias1, tags: [Aliases], x-alias-of: describeFiles}

  /api/basic_search/{words}:
    parameters: [{$ref: "#/components/parameters/Words"}]
    get: &searchTitles
      operationId: searchTitles
      tags: [Library]
      summary: Find titles by their description and text
      parameters:
        - {$ref: "#/components/parameters/Range"}
        - {$ref: "#/components/parameters/LibraryPage"}
        - {$ref: "#/components/parameters/LibrarySort"}
        - {$ref: "#/components/parameters/Fields"}
        - {$ref: "#/components/parameters/Filter"}
        - {$ref: "#/components/parameters/XAPIVersion"}
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [data, facets, self]
                properties:
                  data: {type: array, items: {$ref: "#/components/schemas/TitleHit"}}
                  facets: {type: object, additionalProperties: {type: array, items: {$ref: "#/components/schemas/TitleFacet"}}}
                  count: {type: integer, description: Over all pages.}
                  previous: {$ref: "#/components/schemas/PlainLink"}
                  next: {$ref: "#/components/schemas/PlainLink"}
                  self: {$ref: "#/components/schemas/PlainLink"}
        "400": {$ref: "#/components/responses/BadRequestProblem"}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    options:
      operationId: describeSearchAlias1
      tags: [Aliases]
      summary: Describe the fields
      parameters: [{$ref: "#/components/parameters/XAPIVersion"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/FieldSchemas"}}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
      x-alias-of: describeSearch

  /api/basic_search:
    options: &describeSearch
      operationId: describeSearch
      tags: [Library]
      summary: Describe the fields
      parameters: [{$ref: "#/components/parameters/XAPIVersion"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/FieldSchemas"}}
        "401": {$ref: "#/components/responses/UnauthorizedProblem"}
        "404": {$ref: "#/components/responses/NotFoundProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    get: {<<: *searchTitles, operationId: searchTitlesAlias1, tags: [Aliases], x-alias-of: searchTitles}

  /api/downloads/{file}/{name}:
    parameters:
      - {name: file, in: path, required: true, description: A file's id., schema: {type: integer}}
      - {name: name, in: path, required: true, schema: {type: string}}
    get:
      operationId: download
      tags: [Library]
      summary: Download a file by a signed link
      description: Use `s3_path_signed` as it is given. It needs no credential, and expires.
      parameters:
        - {name: edition, in: query, required: true, schema: {type: string}}
        - {name: expires, in: query, required: true, schema: {type: integer}}
        - {name: nonce, in: query, required: true, schema: {type: string}}
        - {name: signature, in: query, required: true, schema: {type: string}}
        - {name: Range, in: header, schema: {type: string}}
      responses:
        "200":
          description: OK
          content:
            "*/*": {schema: {type: string, format: binary}}
        "206":
          description: Partial Content
          content:
            "*/*": {schema: {type: string, format: binary}}
        "403": {$ref: "#/components/responses/ForbiddenProblem"}
        "410": {$ref: "#/components/responses/GoneProblem"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  # Aliases
  /api/{version}:
    parameters: [{$ref: "#/components/parameters/Version"}]
    get: {<<: *discover, operationId: discoverAlias1, tags: [Aliases], x-alias-of: discover}
  /api/{version}/login-token:
    parameters: [{$ref: "#/components/parameters/Version"}]
    get: {<<: *logIn, operationId: logInAlias1, tags: [Aliases], x-alias-of: logIn}
    post: {<<: *logInByPost, operationId: logInByPostAlias1, tags: [Aliases], x-alias-of: logInByPost}
    delete: {<<: *logOutByDelete, operationId: logOutByDeleteAlias1, tags: [Aliases], x-alias-of: logOutByDelete}
    options: {<<: *describeLogin, operationId: describeLoginAlias1, tags: [Aliases], x-alias-of: describeLogin}
  /api/{version}/refresh-token/{token}:
    parameters:
      - {$ref: "#/components/parameters/Version"}
      - {$ref: "#/components/parameters/Token"}
    get: {<<: *refreshToken, operationId: refreshTokenAlias1, tags: [Aliases], x-alias-of: refreshToken}
    post: {<<: *refreshTokenByPost, operationId: refreshTokenByPostAlias1, tags: [Aliases], x-alias-of: refreshTokenByPost}
  /api/{version}/refresh-token:
    parameters: [{$ref: "#/components/parameters/Version"}]
    options: {<<: *describeRefresh, operationId: describeRefreshAlias1, tags: [Aliases], x-alias-of: describeRefresh}
  /api/{version}/logout:
    parameters: [{$ref: "#/components/parameters/Version"}]
    post: {<<: *logOut, operationId: logOutAlias1, tags: [Aliases], x-alias-of: logOut}
    get: {<<: *logOutByGet, operationId: logOutByGetAlias1, tags: [Aliases], x-alias-of: logOutByGet}
    options: {<<: *describeLogout, operationId: describeLogoutAlias1, tags: [Aliases], x-alias-of: describeLogout}
  /api/{version}/users:
    parameters: [{$ref: "#/components/parameters/Version"}]
    get: {<<: *listPatrons, operationId: listPatronsAlias1, tags: [Aliases], x-alias-of: listPatrons}
    options: {<<: *describePatrons, operationId: describePatronsAlias2, tags: [Aliases], x-alias-of: describePatrons}
  /api/{version}/users/{id}:
    parameters:
      - {$ref: "#/components/parameters/Version"}
      - {$ref: "#/components/parameters/LibraryID"}
    get: {<<: *getPatron, operationId: getPatronAlias1, tags: [Aliases], x-alias-of: getPatron}
    options: {<<: *describePatrons, operationId: describePatronsAlias3, tags: [Aliases], x-alias-of: describePatrons}
  /repo-items:
    get: {<<: *listTitles, operationId: listTitlesAlias1, tags: [Aliases], x-alias-of: listTitles}
  /api/repo-items:
    get: {<<: *listTitles, operationId: listTitlesAlias2, tags: [Aliases], x-alias-of: listTitles}
    options: {<<: *describeTitles, operationId: describeTitlesAlias2, tags: [Aliases], x-alias-of: describeTitles}
  /api/{version}/repo_items:
    parameters: [{$ref: "#/components/parameters/Version"}]
    get: {<<: *listTitles, operationId: listTitlesAlias3, tags: [Aliases], x-alias-of: listTitles}
    options: {<<: *describeTitles, operationId: describeTitlesAlias4, tags: [Aliases], x-alias-of: describeTitles}
  /api/{version}/repo-items:
    parameters: [{$ref: "#/components/parameters/Version"}]
    get: {<<: *listTitles, operationId: listTitlesAlias4, tags: [Aliases], x-alias-of: listTitles}
    options: {<<: *describeTitles, operationId: describeTitlesAlias6, tags: [Aliases], x-alias-of: describeTitles}
  /api/repo-items/{id}:
    parameters: [{$ref: "#/components/parameters/LibraryID"}]
    get: {<<: *getTitle, operationId: getTitleAlias1, tags: [Aliases], x-alias-of: getTitle}
    options: {<<: *describeTitles, operationId: describeTitlesAlias3, tags: [Aliases], x-alias-of: describeTitles}
  /api/{version}/repo_items/{id}:
    parameters:
      - {$ref: "#/components/parameters/Version"}
      - {$ref: "#/components/parameters/LibraryID"}
    get: {<<: *getTitle, operationId: getTitleAlias2, tags: [Aliases], x-alias-of: getTitle}
    options: {<<: *describeTitles, operationId: describeTitlesAlias5, tags: [Aliases], x-alias-of: describeTitles}
  /api/{version}/repo-items/{id}:
    parameters:
      - {$ref: "#/components/parameters/Version"}
      - {$ref: "#/components/parameters/LibraryID"}
    get: {<<: *getTitle, operationId: getTitleAlias3, tags: [Aliases], x-alias-of: getTitle}
    options: {<<: *describeTitles, operationId: describeTitlesAlias7, tags: [Aliases], x-alias-of: describeTitles}
  /api/{version}/fileResources:
    parameters: [{$ref: "#/components/parameters/Version"}]
    get: {<<: *listFiles, operationId: listFilesAlias1, tags: [Aliases], x-alias-of: listFiles}
    options: {<<: *describeFiles, operationId: describeFilesAlias2, tags: [Aliases], x-alias-of: describeFiles}
  /api/{version}/fileResources/{id}:
    parameters:
      - {$ref: "#/components/parameters/Version"}
      - {$ref: "#/components/parameters/LibraryID"}
    get: {<<: *getFile, operationId: getFileAlias1, tags: [Aliases], x-alias-of: getFile}
    options: {<<: *describeFiles, operationId: describeFilesAlias3, tags: [Aliases], x-alias-of: describeFiles}
  /api/basic-search/{words}:
    parameters: [{$ref: "#/components/parameters/Words"}]
    get: {<<: *searchTitles, operationId: searchTitlesAlias2, tags: [Aliases], x-alias-of: searchTitles}
    options: {<<: *describeSearch, operationId: describeSearchAlias3, tags: [Aliases], x-alias-of: describeSearch}
  /api/basic-search:
    get: {<<: *searchTitles, operationId: searchTitlesAlias3, tags: [Aliases], x-alias-of: searchTitles}
    options: {<<: *describeSearch, operationId: describeSearchAlias2, tags: [Aliases], x-alias-of: describeSearch}
  /api/{version}/basic_search/{words}:
    parameters:
      - {$ref: "#/components/parameters/Version"}
      - {$ref: "#/components/parameters/Words"}
    get: {<<: *searchTitles, operationId: searchTitlesAlias4, tags: [Aliases], x-alias-of: searchTitles}
    options: {<<: *describeSearch, operationId: describeSearchAlias5, tags: [Aliases], x-alias-of: describeSearch}
  /api/{version}/basic_search:
    parameters: [{$ref: "#/components/parameters/Version"}]
    get: {<<: *searchTitles, operationId: searchTitlesAlias5, tags: [Aliases], x-alias-of: searchTitles}
    options: {<<: *describeSearch, operationId: describeSearchAlias4, tags: [Aliases], x-alias-of: describeSearch}
  /api/{version}/basic-search/{words}:
    parameters:
      - {$ref: "#/components/parameters/Version"}
      - {$ref: "#/components/parameters/Words"}
    get: {<<: *searchTitles, operationId: searchTitlesAlias6, tags: [Aliases], x-alias-of: searchTitles}
    options: {<<: *describeSearch, operationId: describeSearchAlias7, tags: [Aliases], x-alias-of: describeSearch}
  /api/{version}/basic-search:
    parameters: [{$ref: "#/components/parameters/Version"}]
    get: {<<: *searchTitles, operationId: searchTitlesAlias7, tags: [Aliases], x-alias-of: searchTitles}
    options: {<<: *describeSearch, operationId: describeSearchAlias6, tags: [Aliases], x-alias-of: describeSearch}

components:
  securitySchemes:
    key: {$ref: "common.yaml#/components/securitySchemes/key"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    session: {$ref: "common.yaml#/components/securitySchemes/session"}
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}

  parameters:
    XAPIVersion: {name: X-API-Version, in: header, description: Counts if the path names no version., schema: {type: string}}
    Token: {name: token, in: path, required: true, description: A refresh token., schema: {type: string}}
    Range: {name: range, in: query, description: "The size of a page, at most 50; also `page[size]`.", schema: {type: integer}}
    LibraryPage: {name: page, in: query, description: "From 1; also `page[number]`.", schema: {type: integer}}
    LibrarySort:
      name: sort
      in: query
      description: Fields with commas between, each descending after `-`.
      schema: {type: string}
    Fields: {name: fields, in: query, description: The fields to keep in each record., schema: {type: string}}
    Filter:
      name: filter
      in: query
      style: deepObject
      explode: true
      description: "`filter[isbn]=X`; or `filter[id][value]=5` with `filter[id][operator]=>`."
      schema: {type: object, additionalProperties: {type: string}}
    LibraryID: {name: id, in: path, required: true, description: "An id, or several with commas between.", schema: {type: string}}
    LoadByFieldName: {name: loadByFieldName, in: query, description: The field that `id` is a value of., schema: {type: string}}
    Words: {name: words, in: path, required: true, schema: {type: string}}
    Version: {name: version, in: path, required: true, schema: {type: string, enum: [v1, v1.0, v1.1]}}

  responses:
    BadRequestProblem:
      description: The request is malformed; the reply names the cause and its place.
      content:
        application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}
    ForbiddenProblem:
      description: The caller lacks the right, or the work is restricted.
      content:
        application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}
    GoneProblem:
      description: The work was withdrawn; the reply gives the reason.
      content:
        application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}
    NotFoundProblem:
      description: There is no such thing, or none that the caller may know of.
      content:
        application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}
    TooManyRequestsProblem:
      description: There were too many attempts, or there are too many clients.
      content:
        application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}
    UnauthorizedProblem:
      description: The credential is missing or wrong.
      content:
        application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}
    UnprocessableEntityProblem:
      description: The request is well-formed, and cannot be acted on.
      content:
        application/problem+json: {schema: {$ref: "#/components/schemas/Problem"}}

  schemas:
    Problem:
      type: object
      required: [type, title, status, detail, instance]
      properties:
        type: {type: string, format: uri}
        title: {type: string, description: What is wrong.}
        status: {type: integer}
        detail: {type: string}
        instance: {type: string}
    Tokens:
      type: object
      required: [access_token, type, expires_in, refresh_token]
      properties:
        access_token: {type: string}
        type: {type: string, enum: [Bearer]}
        expires_in: {type: integer}
        refresh_token: {type: string}
    PlainLink:
      type: object
      required: [title, href]
      properties:
        title: {type: string}
        href: {type: string, format: uri}
    LibraryResource:
      type: object
      required: [label, description, name, resource, majorVersion, minorVersion, self]
      properties:
        label: {type: string}
        description: {type: string}
        name: {type: string}
        resource: {type: string}
        majorVersion: {type: integer}
        minorVersion: {type: integer}
        self: {type: string, format: uri}
    FieldSchemas:
      type: object
      required: [data, self]
      properties:
        data: {type: array, items: {type: object, additionalProperties: {$ref: "#/components/schemas/FieldSchema"}}}
        self: {$ref: "#/components/schemas/PlainLink"}
    FieldSchema:
      type: object
      required: [info, data, form_element]
      properties:
        info:
          type: object
          required: [label, description]
          properties:
            label: {type: string}
            description: {type: string}
        data:
          type: object
          required: [type, required, read_only, cardinality]
          properties:
            type: {type: string}
            required: {type: boolean}
            read_only: {type: boolean}
            cardinality: {type: integer}
        form_element:
          type: object
          required: [type, title, default_value, allowed_values]
          properties:
            type: {type: string}
            title: {type: string}
            default_value: {type: "null"}
            allowed_values: {type: "null"}
    Patrons:
      type: object
      required: [data, self]
      properties:
        data:
          type: array
          items:
            type: object
            properties:
              id: {type: string}
              label: {type: string, description: The username.}
              self: {type: string, format: uri}
              mail: {type: string}
        count: {type: integer, description: Over all pages.}
        previous: {$ref: "#/components/schemas/PlainLink"}
        next: {$ref: "#/components/schemas/PlainLink"}
        self: {$ref: "#/components/schemas/PlainLink"}
    PageLinks:
      type: object
      required: [self]
      properties:
        self: {type: string, format: uri}
        first: {type: string, format: uri}
        previous: {type: string, format: uri}
        next: {type: string, format: uri}
        last: {type: string, format: uri}
    OneTitle:
      type: object
      required: [data, links]
      properties:
        data: {$ref: "#/components/schemas/Title"}
        links: {$ref: "#/components/schemas/PageLinks"}
    TitleList:
      type: object
      required: [data, meta, links]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/Title"}}
        meta:
          type: object
          required: [count]
          properties:
            count: {type: integer}
        links: {$ref: "#/components/schemas/PageLinks"}
    Title:
      type: object
      required: [type, id, attributes, links]
      properties:
        type: {type: string, enum: [repo_items]}
        id: {type: string}
        attributes: {$ref: "#/components/schemas/TitleAttributes"}
        links:
          type: object
          required: [self]
          properties:
            self: {type: string, format: uri}
    TitleAttributes:
      type: object
      description: All are there unless `fields` trims them.
      properties:
        id: {type: string}
        uuid: {type: string, format: uuid}
        label: {type: string}
        abstract: {type: string}
        access: {$ref: "publishing.yaml#/components/schemas/Access"}
        creators: {type: array, items: {type: string}}
        subjects: {type: array, items: {type: string}}
        isbn: {type: array, items: {type: string}}
        publisher: {type: [string, "null"]}
        doi: {type: [string, "null"]}
        series: {type: [string, "null"]}
        languages: {type: array, description: In ISO 639-2/B., items: {type: string}}
        published_date:
          type: array
          items:
            type: object
            required: [qualifier, dc_date]
            properties:
              qualifier: {type: string}
              dc_date: {type: string}
        file_resources:
          description: By id; an empty list if there is none.
          anyOf:
            - {type: object, additionalProperties: {$ref: "#/components/schemas/FileAttributes"}}
            - {type: array, items: {$ref: "#/components/schemas/FileAttributes"}}
    OneFile:
      type: object
      required: [data, links]
      properties:
        data: {$ref: "#/components/schemas/LibraryFile"}
        links: {$ref: "#/components/schemas/PageLinks"}
    FileList:
      type: object
      required: [data, meta, links]
      properties:
        data: {type: array, items: {$ref: "#/components/schemas/LibraryFile"}}
        meta:
          type: object
          required: [count]
          properties:
            count: {type: integer}
        links: {$ref: "#/components/schemas/PageLinks"}
    LibraryFile:
      type: object
      required: [type, id, attributes, links]
      properties:
        type: {type: string, enum: [fileResources]}
        id: {type: string}
        attributes: {$ref: "#/components/schemas/FileAttributes"}
        links:
          type: object
          required: [self]
          properties:
            self: {type: string, format: uri}
    FileAttributes:
      type: object
      properties:
        self: {type: string, format: uri}
        format: {type: string, description: Such as `EPUB 3` or `DAISY 202 - Audio`.}
        filesize: {type: integer}
        accessibility: {$ref: "#/components/schemas/Accessibility"}
        narrator:
          type: array
          description: 'Shaped as `[["Ann"], {"1": "Bob"}]`.'
          items: {anyOf: [{type: array, items: {type: string}}, {type: object, additionalProperties: {type: string}}]}
        s3_path_signed: {type: string, format: uri, description: "A link that expires, for those who may read the title."}
        id: {type: string, description: This and the next two are not inside a title.}
        label: {type: string}
        repo_item: {type: string, format: uri}
    Accessibility:
      type: object
      description: What the package states. A missing key means unknown.
      properties:
        accessMode: {type: array, items: {type: string}}
        accessModeSufficient: {type: array, items: {type: string}}
        accessibilityFeature: {type: array, items: {type: string}}
        accessibilityHazard: {type: array, items: {type: string}}
        accessibilitySummary: {type: string}
        conformsTo: {type: string}
        certifiedBy: {type: string}
    TitleHit:
      type: object
      description: All are there unless `fields` trims them.
      properties:
        entity_id: {type: integer}
        relevance: {type: number}
        title: {type: string}
        author: {type: array, items: {type: string}}
        body: {type: string, description: The abstract.}
        snippet: {type: string, description: XHTML.}
        page: {type: integer, description: "The page of a PDF that the snippet is from, counted from 1."}
        human_readable_path: {type: string, format: uri}
        self:
          type: object
          required: [nid_link, uuid_link]
          properties:
            nid_link: {type: string, format: uri}
            uuid_link: {type: string, format: uri}
    TitleFacet:
      type: object
      required: [filter, count]
      properties:
        filter: {type: string}
        count: {type: integer}
