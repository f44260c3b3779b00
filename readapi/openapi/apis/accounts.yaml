openapi: 3.1.0
info:
  title: Pressmark Accounts
  version: "1"
tags:
  - name: Accounts
    description: Users and API keys. A key has exactly its own groups, not its user's.
security: [{}, {key: []}, {bearer: []}, {token: []}, {session: []}]

paths:
  /users:
    get:
      operationId: listUsers
      tags: [Accounts]
      summary: List the accounts
      description: Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: array, items: {$ref: "#/components/schemas/User"}}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: createUser
      tags: [Accounts]
      summary: Create an account
      description: Without a password, nobody can log in to it yet. Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/NewUser"}}
      responses:
        "201":
          description: Created
          content:
            application/json: {schema: {$ref: "#/components/schemas/User"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /users/{username}:
    parameters: [{name: username, in: path, required: true, schema: {type: string}}]
    get:
      operationId: getUser
      tags: [Accounts]
      summary: Read an account
      description: Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/User"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    put:
      operationId: changeUser
      tags: [Accounts]
      summary: Change the fields that the body names
      description: Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/UserChange"}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/User"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete:
      operationId: eraseUser
      tags: [Accounts]
      summary: Erase a user's private data
      description: >-
        Their works stay, and the username is not given out again. `admin` cannot be erased. Needs a credential in
        `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      responses:
        "204": {description: No Content}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /api-keys:
    get:
      operationId: listKeys
      tags: [Accounts]
      summary: List the API keys
      description: Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Key"}}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: createKey
      tags: [Accounts]
      summary: Create an API key
      description: Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/NewKey"}}
      responses:
        "201":
          description: "`key` is the whole secret, this one time."
          content:
            application/json: {schema: {$ref: "#/components/schemas/Key"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /api-keys/{key}:
    parameters: [{name: key, in: path, required: true, description: The key's id., schema: {type: integer}}]
    get:
      operationId: getKey
      tags: [Accounts]
      summary: Read an API key
      description: Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Key"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete:
      operationId: revokeKey
      tags: [Accounts]
      summary: Revoke an API key
      description: Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Key"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

components:
  securitySchemes:
    key: {$ref: "common.yaml#/components/securitySchemes/key"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    session: {$ref: "common.yaml#/components/securitySchemes/session"}

  schemas:
    Group:
      type: string
      enum:
        - g:administrators
        - g:moderators
        - g:reviewers
        - g:publishers
        - g:trusted-publishers
        - g:contributors
        - g:editors
        - g:patrons
    User:
      type: object
      required: [username, fullname, email, groups, vetted]
      properties:
        username: {type: string}
        fullname: {type: string}
        email: {type: string}
        groups: {type: array, items: {$ref: "#/components/schemas/Group"}}
        vetted: {type: boolean, description: Whether their new works skip moderation.}
    UserChange:
      type: object
      properties:
        password: {type: string}
        fullname: {type: string}
        email: {type: string}
        groups: {anyOf: [{type: array, items: {$ref: "#/components/schemas/Group"}}, {type: "null"}]}
        vetted: {type: boolean}
    NewUser:
      type: object
      required: [username]
      properties:
        username: {type: string}
        password: {type: string}
        fullname: {type: string}
        email: {type: string}
        groups: {anyOf: [{type: array, items: {$ref: "#/components/schemas/Group"}}, {type: "null"}]}
        vetted: {type: boolean}
    Key:
      type: object
      required: [id, key, name, groups, user, created]
      properties:
        id: {type: integer}
        key: {type: string, description: How the secret begins.}
        name: {type: string}
        groups: {type: array, items: {$ref: "#/components/schemas/Group"}}
        user: {type: [string, "null"], description: For whom it acts.}
        created: {type: string, format: date-time}
    NewKey:
      type: object
      required: [name]
      properties:
        name: {type: string}
        groups: {anyOf: [{type: array, items: {$ref: "#/components/schemas/Group"}}, {type: "null"}]}
        user: {type: string}
