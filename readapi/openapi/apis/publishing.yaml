openapi: 3.1.0
info:
  title: Pressmark Publishing
  version: "1"
tags:
  - name: Publishing
    description: >-
      The API of CNX publishing. Books, magazines, dictionaries and library files are submitted, accepted, moderated and
      withdrawn here.
security: [{}, {key: []}, {bearer: []}, {token: []}, {session: []}]

paths:
  /publications:
    post:
      operationId: submit
      tags: [Publishing]
      summary: Submit files
      description: >-
        Their content tells their kind. An upload that can be read gives 200, also when it fails validation. Needs a
        credential.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          multipart/form-data: {schema: {$ref: "#/components/schemas/Upload"}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Publication"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /publications/{publication}:
    parameters: [{$ref: "#/components/parameters/Publication"}]
    get:
      operationId: getPublication
      tags: [Publishing]
      summary: Follow a publication
      description: >-
        Anyone sees its state and the codes of its problems. The rest is for those who may see its works. A browser gets a
        page.
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Publication"}}
            text/html: {schema: {type: string}}
        "303":
          description: A browser without a login is sent to log in.
          headers:
            Location: {required: true, schema: {type: string}}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    patch:
      operationId: schedulePublication
      tags: [Publishing]
      summary: Move or lift the embargo of a publication that waits
      description: Only its publisher or a trusted key may. Needs a credential.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [release_at]
              properties:
                release_at: {type: [string, "null"], description: "A date or an RFC 3339 time. `now` or null lifts the embargo."}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Publication"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete:
      operationId: cancelPublication
      tags: [Publishing]
      summary: Cancel a publication that waits, and erase it
      description: Only its publisher or a trusted key may. It gives 409 once the publication has ended otherwise. Needs a credential.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Publication"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /publications/{publication}/license-acceptances/{uid}:
    parameters:
      - {$ref: "#/components/parameters/Publication"}
      - {$ref: "#/components/parameters/Uid"}
    get:
      operationId: listLicenseRequests
      tags: [Publishing]
      summary: List the licences that a user must answer
      description: Only that user or a trusted key may ask. Needs a credential.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Requests"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: answerLicenses
      tags: [Publishing]
      summary: Accept or decline licences
      description: Only that user or a trusted key may answer. An answer holds for later versions too. Needs a credential.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/Answers"}}
      responses:
        "302":
          description: To the same address.
          headers:
            Location: {required: true, schema: {type: string}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /publications/{publication}/role-acceptances/{uid}:
    parameters:
      - {$ref: "#/components/parameters/Publication"}
      - {$ref: "#/components/parameters/Uid"}
    get:
      operationId: listRoleRequests
      tags: [Publishing]
      summary: List the roles that a user must answer
      description: Only that user or a trusted key may ask. Needs a credential.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Requests"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: answerRoles
      tags: [Publishing]
      summary: Accept or decline roles
      description: Only that user or a trusted key may answer. An answer holds for later versions too. Needs a credential.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/Answers"}}
      responses:
        "302":
          description: To the same address.
          headers:
            Location: {required: true, schema: {type: string}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /contents/{uuid}/licensors:
    parameters: [{$ref: "#/components/parameters/UUID"}]
    get:
      operationId: listLicensors
      tags: [Publishing]
      summary: List who has accepted a work's licence
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Licensors"}}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: addLicensors
      tags: [Publishing]
      summary: Set the licence, and add or replace licensors
      description: >-
        The caller's user must be allowed to publish the work. A trusted key may change any work's lists, and reserves an
        unused uuid. Needs a credential in `g:publishers` or `g:trusted-publishers`.
      x-groups: [g:publishers, g:trusted-publishers]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/LicensorsChange"}}
      responses:
        "202": {description: Accepted}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete:
      operationId: removeLicensors
      tags: [Publishing]
      summary: Remove licensors
      description: Needs a credential in `g:publishers` or `g:trusted-publishers`.
      x-groups: [g:publishers, g:trusted-publishers]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {$ref: "#/components/schemas/LicensorsChange"}}
      responses:
        "200": {description: OK}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /contents/{uuid}/roles:
    parameters: [{$ref: "#/components/parameters/UUID"}]
    get:
      operationId: listRoles
      tags: [Publishing]
      summary: List a work's roles
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [uuid, uid, role, has_accepted]
                  properties:
                    uuid: {type: string, format: uuid}
                    uid: {type: string}
                    role: {$ref: "#/components/schemas/Role"}
                    has_accepted: {type: [boolean, "null"]}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: addRoles
      tags: [Publishing]
      summary: Add or replace roles
      description: >-
        The caller's user must be allowed to publish the work. A trusted key may change any work's lists, and reserves an
        unused uuid. Needs a credential in `g:publishers` or `g:trusted-publishers`.
      x-groups: [g:publishers, g:trusted-publishers]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {type: array, items: {$ref: "#/components/schemas/RoleChange"}}}
      responses:
        "202": {description: Accepted}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete:
      operationId: removeRoles
      tags: [Publishing]
      summary: Remove roles
      description: Needs a credential in `g:publishers` or `g:trusted-publishers`.
      x-groups: [g:publishers, g:trusted-publishers]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {type: array, items: {$ref: "#/components/schemas/RoleChange"}}}
      responses:
        "200": {description: OK}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /contents/{uuid}/permissions:
    parameters: [{$ref: "#/components/parameters/UUID"}]
    get:
      operationId: listPermissions
      tags: [Publishing]
      summary: List who may publish a work
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [uuid, uid, permission]
                  properties:
                    uuid: {type: string, format: uuid}
                    uid: {type: string}
                    permission: {type: string, enum: [publish]}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: addPermissions
      tags: [Publishing]
      summary: Let users publish a work
      description: >-
        Needs a moderator, or a user who may publish the work. A trusted key may change any work's lists, and reserves an
        unused uuid. The permission holds for a book's own pages and a title's files too.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}, {$ref: "#/components/parameters/Strict"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {type: array, items: {$ref: "#/components/schemas/PermissionChange"}}}
      responses:
        "202": {description: Accepted}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete:
      operationId: removePermissions
      tags: [Publishing]
      summary: Take the permission away
      description: Needs a moderator, or a user who may publish the work.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}, {$ref: "#/components/parameters/Strict"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {type: array, items: {$ref: "#/components/schemas/PermissionChange"}}}
      responses:
        "200": {description: OK}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /contents/{uuid}/access:
    parameters: [{$ref: "#/components/parameters/UUID"}]
    put:
      operationId: setAccess
      tags: [Publishing]
      summary: Open or restrict a published work
      description: >-
        Needs a moderator, or a user who may publish the work. A book's own pages and a title's files go with it. The reply
        is 409 if an open book would hold a restricted page.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json: {schema: {type: object, required: [access], properties: {access: {$ref: "#/components/schemas/Access"}}}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/AccessSet"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /works:
    get:
      operationId: listOwnWorks
      tags: [Publishing]
      summary: List the published works that your user may publish
      description: Needs a credential.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {name: offset, in: query, schema: {type: integer, minimum: 0}}
        - {name: limit, in: query, schema: {type: integer, default: 1000, maximum: 1000}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: array, items: {$ref: "#/components/schemas/OwnWork"}}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /works/{uuid}:
    parameters: [{$ref: "#/components/parameters/UUID"}]
    get:
      operationId: getManagedWork
      tags: [Publishing]
      summary: Show a work's state, who may publish it, and all its versions
      description: Needs a moderator, or a user who may publish the work.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/ManagedWork"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /moderations:
    get:
      operationId: listModerations
      tags: [Publishing]
      summary: List what waits for a moderator
      description: Needs a credential in `g:moderators` or `g:administrators`.
      x-groups: [g:moderators, g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "#/components/parameters/Content"}
        - {name: offset, in: query, schema: {type: integer}}
        - {name: limit, in: query, description: "Without it, the whole queue is sent.", schema: {type: integer}}
      responses:
        "200":
          description: OK
          headers:
            X-Total-Count: {description: How many uploads wait., schema: {type: integer}}
          content:
            application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Moderation"}}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /moderations/{publication}:
    parameters: [{$ref: "#/components/parameters/Publication"}]
    get:
      operationId: getModeration
      tags: [Publishing]
      summary: Read one publication that waits
      description: Needs a credential in `g:moderators` or `g:administrators`.
      x-groups: [g:moderators, g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "#/components/parameters/Content"}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Moderation"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: moderate
      tags: [Publishing]
      summary: Approve, send back or reject a publication
      description: >-
        Approval vets the publisher. Rejection erases the upload. Repeating a decision changes nothing. Needs a credential in
        `g:moderators` or `g:administrators`.
      x-groups: [g:moderators, g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [is_accepted]
              properties:
                is_accepted: {type: boolean}
                reason: {type: string, description: For the publisher.}
                vet: {type: boolean, description: "With an approval, `false` publishes this upload alone, and does not vet its publisher."}
                changes: {type: boolean, description: "With a refusal and a reason, `true` asks for changes, and erases nothing."}
      responses:
        "202": {description: Accepted}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /trust/{username}:
    parameters: [{name: username, in: path, required: true, schema: {type: string}}]
    get:
      operationId: getTrust
      tags: [Publishing]
      summary: List the uploads that trusting a user would release
      description: Needs a credential in `g:moderators` or `g:administrators`.
      x-groups: [g:moderators, g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Trust"}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    put:
      operationId: trustUser
      tags: [Publishing]
      summary: Vet a user, so that their uploads skip moderation
      description: A job releases a long backlog. Needs a credential in `g:moderators` or `g:administrators`.
      x-groups: [g:moderators, g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {description: Accepted}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete:
      operationId: distrustUser
      tags: [Publishing]
      summary: End a user's vetting
      description: Needs a credential in `g:moderators` or `g:administrators`.
      x-groups: [g:moderators, g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      responses:
        "202": {description: Accepted}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /feeds/moderations.rss:
    get:
      operationId: getModerationFeed
      tags: [Publishing]
      summary: What waits, as RSS
      description: Needs a credential in `g:moderators` or `g:administrators`.
      x-groups: [g:moderators, g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}, {basic: []}]
      parameters:
        - name: key
          in: query
          description: For a feed reader that can send no header. A key also works as the Basic password.
          schema: {type: string}
      responses:
        "200":
          description: OK
          content:
            application/rss+xml: {schema: {type: string}}
        "401": {$ref: "common.yaml#/components/responses/Unauthorized"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /recipes:
    get:
      operationId: listRecipes
      tags: [Publishing]
      summary: List the recipes' names
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: array, items: {type: string}}}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /recipes/{name}:
    parameters: [{name: name, in: path, required: true, description: A print style., schema: {type: string}}]
    get:
      operationId: getRecipe
      tags: [Publishing]
      summary: Read a recipe
      responses:
        "200":
          description: OK
          content:
            text/css: {schema: {type: string}}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    put:
      operationId: saveRecipe
      tags: [Publishing]
      summary: Register the recipe of a print style
      description: Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {name: rebake, in: query, description: Also bakes the books in that style again., schema: {type: boolean}}
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
      requestBody:
        required: true
        content:
          text/css: {schema: {type: string}}
      responses:
        "200": &savedRecipe
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [name, warnings, rebaking]
                properties:
                  name: {type: string}
                  warnings: {type: array, items: {type: string}}
                  rebaking: {type: array, items: {$ref: "#/components/schemas/Ident"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /recipes/{name}/versions:
    parameters: [{name: name, in: path, required: true, description: A print style., schema: {type: string}}]
    get:
      operationId: listRecipeVersions
      tags: [Publishing]
      summary: List the texts that a recipe has had
      description: The current one comes first. Version 0 is the built-in text. Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: array
                items:
                  type: object
                  required: [version, saved, by]
                  properties:
                    version: {type: integer}
                    saved: {type: [string, "null"], format: date-time}
                    by: {type: string}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    post:
      operationId: restoreRecipe
      tags: [Publishing]
      summary: Bring an earlier text of a recipe back
      description: It becomes the next version. Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [restore]
              properties:
                restore: {type: integer, description: The version to bring back.}
                rebake: {type: boolean, description: Also bakes the books in that style again.}
      responses:
        "200": *savedRecipe
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /recipes/{name}/versions/{revision}:
    parameters:
      - {name: name, in: path, required: true, description: A print style., schema: {type: string}}
      - {name: revision, in: path, required: true, description: The number of a version., schema: {type: integer}}
    get:
      operationId: getRecipeVersion
      tags: [Publishing]
      summary: Read one text of a recipe
      description: Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            text/css: {schema: {type: string}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /contents/{ident}/collate-content:
    parameters: [{$ref: "#/components/parameters/Ident"}]
    post: &bake
      operationId: bake
      tags: [Publishing]
      summary: Bake a version of a book again
      description: Needs a credential.
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      responses:
        "200":
          description: The bake is queued.
          content:
            application/json: {schema: {type: "null"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "410": {$ref: "common.yaml#/components/responses/Gone"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /withdrawals:
    get:
      operationId: listWithdrawals
      tags: [Publishing]
      summary: List what is withdrawn
      description: Needs a credential in `g:moderators` or `g:administrators`.
      x-groups: [g:moderators, g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: array, items: {$ref: "#/components/schemas/Withdrawal"}}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /withdrawals/{uuid}:
    parameters: [{$ref: "#/components/parameters/UUID"}]
    put:
      operationId: withdrawWork
      tags: [Publishing]
      summary: "Take a work or one version down, or correct the reason"
      description: Needs a credential in `g:moderators` or `g:administrators`.
      x-groups: [g:moderators, g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters: [{$ref: "common.yaml#/components/parameters/IdempotencyKey"}]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [reason]
              properties:
                reason: {type: string, description: Readers see it in the work's place.}
                version: {type: string, description: "The one version to withdraw, such as `2.1`. Without it, all are."}
                purge: {type: boolean, description: "Also erases its text and files, for good."}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Takedown"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        "413": {$ref: "common.yaml#/components/responses/RequestEntityTooLarge"}
        default: {$ref: "common.yaml#/components/responses/Failure"}
    delete:
      operationId: restoreWork
      tags: [Publishing]
      summary: Restore a work or a version that was not purged
      description: Needs a credential in `g:moderators` or `g:administrators`.
      x-groups: [g:moderators, g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {$ref: "common.yaml#/components/parameters/IdempotencyKey"}
        - {name: version, in: query, description: The one version to restore. A JSON body may give it instead., schema: {type: string}}
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {$ref: "#/components/schemas/Takedown"}}
        "400": {$ref: "common.yaml#/components/responses/BadRequest"}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        "409": {$ref: "common.yaml#/components/responses/Conflict"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  # Aliases
  /contents/{ident}/baked:
    parameters: [{$ref: "#/components/parameters/Ident"}]
    post: {<<: *bake, operationId: bakeAlias1, tags: [Aliases], x-alias-of: bake}

components:
  securitySchemes:
    key: {$ref: "common.yaml#/components/securitySchemes/key"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    session: {$ref: "common.yaml#/components/securitySchemes/session"}
    basic: {$ref: "common.yaml#/components/securitySchemes/basic"}

  parameters:
    Publication: {name: publication, in: path, required: true, description: The publication's id., schema: {type: integer}}
    Uid: {name: uid, in: path, required: true, description: A username., schema: {type: string}}
    UUID: {name: uuid, in: path, required: true, description: The work's id., schema: {type: string, format: uuid}}
    Strict:
      name: strict
      in: query
      description: >-
        Refuses an unknown or erased user and the removal of the last one, and removes a user from the work's parts too.
        It always holds for a caller outside `g:publishers` and `g:trusted-publishers`.
      schema: {type: boolean}
    Content: {name: content, in: query, description: "`false` leaves out the pages' bodies.", schema: {type: boolean}}
    Ident: {name: ident, in: path, required: true, description: A book's `uuid@version`., schema: {type: string}}

  schemas:
    Ident: {type: string, description: "A version of a work, as `uuid@version`."}
    Role: {type: string, enum: [Author, Copyright Holder, Editor, Illustrator, Publisher, Translator]}
    Access: {type: string, enum: [open, restricted]}
    Upload:
      type: object
      description: One of `epub` and `file` is needed.
      properties:
        epub: {type: string, format: binary}
        file: {type: array, description: "Files of any kind, also in zip, tar or gzip.", items: {type: string, format: binary}}
        message: {type: string, description: What this version changes.}
        license: {type: string, description: "An address, an SPDX id or a name."}
        access: {$ref: "#/components/schemas/Access"}
        recipe: {type: string, description: A book's print style.}
        title: {type: string}
        language: {type: string}
        as: {type: string, enum: [book], description: "Converts Word files into a book. Without it a Word file is kept as a library file, with a warning. Other uploads are not affected."}
        siglum: {type: string, description: A dictionary's short name.}
        scheme: {type: string, description: The transliteration of a dictionary's headwords.}
        replaces: {type: string, description: "The uuid or address of the work of which this is the next version, or a further file."}
        author: {type: array, items: {type: string}}
        summary: {type: string}
        publisher: {type: string, description: The name of the publishing house.}
        issued: {type: string, description: "The date of issue, such as `2018` or `2018-05-31`."}
        doi: {type: string}
        isbn: {type: string}
        series: {type: string}
        release_at: {type: string, description: "A date or an RFC 3339 time before which it is not published, or `now`."}
        ask: {type: boolean, description: "A person can answer, so a doubtful upload gives 409 with a question."}
        confirm: {type: boolean, description: Goes ahead in spite of that question.}
        pre-publication: {type: boolean, description: "Checks the upload and asks its people, but archives nothing."}
    Publication:
      type: object
      required: [publication, state, messages]
      properties:
        publication:
          description: A number in the reply to an upload, and its digits afterwards.
          anyOf: [{type: integer}, {type: string}]
        state:
          type: string
          enum: [Processing, Waiting for acceptance, Waiting for moderation, Publishing, Done/Success, Failed/Error, Rejected]
        messages: {anyOf: [{type: array, items: {$ref: "#/components/schemas/ValidationError"}}, {type: "null"}]}
        mapping:
          type: object
          description: By uuid. Exact once the state is `Done/Success`, and a forecast before.
          additionalProperties: {$ref: "#/components/schemas/Ident"}
        books: {type: array, items: {$ref: "#/components/schemas/Ident"}}
        pages: {description: Where a browser shows each of those in paths., anyOf: [{type: array, items: {type: string}}, {type: "null"}]}
        paths: {description: Where its works are served., anyOf: [{type: array, items: {type: string}}, {type: "null"}]}
        warnings: {type: array, items: {type: string}}
        accessibility: {type: array, items: {$ref: "#/components/schemas/Barrier"}}
        ocr: {type: object, description: How many of the pages that came without text have been read by machine., properties: {read: {type: integer}, pages: {type: integer}}}
        waiting_for: {type: array, description: The users who have yet to accept., items: {type: string}}
        outcome: {type: string, description: How it came to the state `Rejected`., enum: [rejected, changes-requested, cancelled, superseded]}
        reason: {type: string, description: Why it is in the state `Rejected`.}
        status: {type: string, description: "What is true of it now, in words for people, such as `Being baked` or `Withdrawn`."}
        release_at: {type: string, format: date-time, description: "Until then, an upload that is ready stays in the state `Publishing`."}
        faults:
          type: array
          description: Every cause of a refusal, once, in words for people.
          items:
            type: object
            required: [cause, advice, places]
            properties:
              cause: {type: string}
              advice: {type: string}
              places: {type: array, items: {type: string}}
    Trust:
      type: object
      required: [username, vetted, releases]
      properties:
        username: {type: string}
        vetted: {type: boolean}
        releases:
          type: array
          items:
            type: object
            required: [id, created, title]
            properties:
              id: {type: integer}
              created: {type: string, format: date-time}
              title: {type: string}
    ValidationError:
      type: object
      description: Its code decides which optional fields it has.
      required: [code, type, message, publication_id, file, epub_filename, pending_document_id, pending_ident_hash]
      properties:
        code: {type: integer}
        type:
          type: string
          enum:
            - NotAllowed
            - MissingRequiredMetadata
            - InvalidLicense
            - InvalidRole
            - InvalidMetadata
            - InvalidReference
            - InvalidDocumentPointer
            - ResourceFileExceededLimitError
        message: {type: string}
        publication_id: {type: integer}
        file: {type: [string, "null"]}
        epub_filename: {type: "null"}
        pending_document_id: {type: [integer, "null"]}
        pending_ident_hash: {type: [string, "null"]}
        uuid: {type: string, format: uuid}
        key: {type: string}
        value: {}
        xpath: {type: string}
        ident_hash: {type: string}
        exists: {type: boolean}
        is_document: {type: boolean}
        size_limit: {type: number, description: In MiB.}
        filename: {type: string}
    Barrier:
      type: object
      description: A finding of the accessibility check.
      required: [rule, file, message]
      properties:
        rule: {type: string, enum: [image-without-text, no-language, skipped-heading-level]}
        file: {type: string}
        line: {type: integer}
        message: {type: string}
    Requests:
      type: object
      required: [publication_id, user_id, documents]
      properties:
        publication_id: {type: string}
        user_id: {type: string}
        documents:
          type: array
          items:
            type: object
            required: [id, ident_hash, is_accepted]
            properties:
              id: {type: string, format: uuid}
              ident_hash: {$ref: "#/components/schemas/Ident"}
              is_accepted: {type: [boolean, "null"]}
    Answers:
      type: object
      required: [documents]
      properties:
        documents:
          type: array
          items:
            type: object
            required: [id, is_accepted]
            properties:
              id: {type: string, description: A uuid.}
              is_accepted: {type: [boolean, "null"], description: Null leaves the answer as it is.}
    Licensors:
      type: object
      required: [license_url, licensors]
      properties:
        license_url: {type: [string, "null"]}
        licensors:
          type: array
          items:
            type: object
            required: [uuid, uid, has_accepted]
            properties:
              uuid: {type: string, format: uuid}
              uid: {type: string}
              has_accepted: {type: [boolean, "null"]}
    LicensorsChange:
      type: object
      required: [licensors]
      properties:
        license_url: {type: string, format: uri, description: A change takes back the answers.}
        licensors:
          type: array
          items:
            type: object
            required: [uid]
            properties:
              uid: {type: string}
              has_accepted: {type: [boolean, "null"]}
    RoleChange:
      type: object
      required: [uid, role]
      properties:
        uid: {type: string}
        role: {$ref: "#/components/schemas/Role"}
        has_accepted: {type: [boolean, "null"]}
    PermissionChange:
      type: object
      required: [uid, permission]
      properties:
        uid: {type: string}
        permission: {type: string, enum: [publish]}
    Moderation:
      type: object
      required: [id, created, publisher, publication_message, title, warnings, accessibility, models]
      properties:
        id: {type: integer}
        created: {type: string, format: date-time}
        publisher: {type: string}
        publication_message: {type: string}
        title: {type: string}
        warnings: {type: array, items: {type: string}}
        accessibility: {type: array, items: {$ref: "#/components/schemas/Barrier"}}
        models: {type: array, items: {$ref: "#/components/schemas/PendingWork"}}
        release_at: {type: string, format: date-time}
        sent_back:
          type: object
          description: The earlier upload for which a moderator asked for changes.
          required: [id, reason]
          properties:
            id: {type: integer}
            reason: {type: string}
    PendingWork:
      type: object
      required:
        [id, publication_id, uuid, major_version, minor_version, type, metadata, content, license_accepted,
         roles_accepted]
      properties:
        id: {type: integer}
        publication_id: {type: integer}
        uuid: {type: string, format: uuid}
        major_version: {type: integer}
        minor_version: {type: [integer, "null"]}
        type: {type: string, enum: [Document, Binder]}
        metadata: {$ref: "#/components/schemas/PendingMetadata"}
        content: {type: [string, "null"], description: "A page's body in hex, after `\\x`."}
        license_accepted: {type: boolean}
        roles_accepted: {type: boolean}
    PendingMetadata:
      type: object
      required:
        [title, summary, language, created, revised, license_url, license_text, subjects, keywords, print_style,
         derived_from_uri, derived_from_title, canonical_book_uuid, cnx-archive-uri, cnx-archive-shortid, slug, authors,
         copyright_holders, editors, illustrators, publishers, translators]
      properties:
        title: {type: string}
        summary: {type: string}
        language: {type: string}
        created: {type: string, format: date-time}
        revised: {type: string, format: date-time}
        license_url: {type: string}
        license_text: {type: string}
        subjects: {type: array, items: {type: string}}
        keywords: {type: array, items: {type: string}}
        print_style: {type: [string, "null"]}
        derived_from_uri: {type: [string, "null"]}
        derived_from_title: {type: [string, "null"]}
        canonical_book_uuid: {type: "null"}
        cnx-archive-uri: {type: string, format: uuid}
        cnx-archive-shortid: {type: string}
        slug: {type: string}
        authors: {type: array, items: {$ref: "#/components/schemas/Credit"}}
        copyright_holders: {type: array, items: {$ref: "#/components/schemas/Credit"}}
        editors: {type: array, items: {$ref: "#/components/schemas/Credit"}}
        illustrators: {type: array, items: {$ref: "#/components/schemas/Credit"}}
        publishers: {type: array, items: {$ref: "#/components/schemas/Credit"}}
        translators: {type: array, items: {$ref: "#/components/schemas/Credit"}}
        _tree: {$ref: "#/components/schemas/PendingNode"}
    Credit:
      type: object
      required: [id, name, type]
      properties:
        id: {type: [string, "null"], description: "The username, if they have an account."}
        name: {type: string}
        type: {anyOf: [{type: string, enum: [cnx-id]}, {type: "null"}]}
    PendingNode:
      type: object
      required: [id, title]
      properties:
        id: {type: string, description: "`subcol` for a chapter."}
        title: {type: string}
        contents: {type: array, items: {$ref: "#/components/schemas/PendingNode"}}
    AccessSet:
      type: object
      required: [id, access, parts]
      properties:
        id: {type: string, format: uuid}
        access: {$ref: "#/components/schemas/Access"}
        parts: {type: array, description: The pages and files that go with the work., items: {type: string, format: uuid}}
    WorkState: {type: string, enum: [published, baking, bake-failed, withdrawn, erased]}
    OwnWork:
      type: object
      required: [id, kind, title, state, access]
      properties: &ownWork
        id: {type: string, format: uuid}
        kind: {type: string}
        title: {type: string}
        state: {$ref: "#/components/schemas/WorkState"}
        access: {$ref: "#/components/schemas/Access"}
        latest: {type: string, description: "The version that is served, if one is."}
        reason: {type: string, description: Why it is withdrawn.}
    ManagedWork:
      type: object
      required: [id, kind, title, state, access, publishers, versions]
      properties:
        <<: *ownWork
        part_of: {$ref: "#/components/schemas/OwnWork"}
        publishers: {type: array, items: {type: string}}
        versions:
          type: array
          items:
            type: object
            required: [version, state, revised, submitter, message, publication]
            properties:
              version: {type: string}
              state: {$ref: "#/components/schemas/WorkState"}
              reason: {type: string}
              revised: {type: string, format: date-time}
              submitter: {type: string}
              message: {type: string}
              publication: {type: integer}
    Withdrawal:
      type: object
      required: [id, kind, title, reason, withdrawn, purged]
      properties:
        version: {type: string, description: Set if this version alone is withdrawn.}
        id: {type: string, format: uuid}
        kind: {type: string}
        title: {type: string}
        reason: {type: string}
        withdrawn: {type: string, format: date-time}
        purged: {type: boolean}
    Takedown:
      type: object
      required: [id, withdrawn, purged, pages, rebaking]
      properties:
        id: {type: string, format: uuid}
        withdrawn: {type: boolean}
        purged: {type: boolean}
        pages: {type: array, description: Those that went or came back with a book., items: {type: string, format: uuid}}
        version: {type: string, description: Set for one version.}
        versions: {type: array, description: "That version, and those of its pages that went with it.", items: {$ref: "#/components/schemas/Ident"}}
        rebaking: {type: array, description: The books that hold one of them., items: {$ref: "#/components/schemas/Ident"}}
