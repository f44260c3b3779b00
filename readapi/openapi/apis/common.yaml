# What all APIs share. The other files are merged into this one for /openapi.json.
openapi: 3.1.0
info:
  title: Pressmark
  version: "1"
  description: >-
    Send a key or token as `x-api-key`, `Authorization: Bearer` or `access-token`, or log in at `/login`. Open works need no
    credential. An operation names the groups that it needs, of which one is enough.


    An error is a status with a sentence of plain text, unless an operation says otherwise. Any route may answer 503 with
    `Retry-After`, and any write 507.


    Every `GET` that only reads also answers `HEAD`, and every path a preflight from any origin. A reply with an `ETag`
    gives 304 for `If-None-Match`.


    A write answers once its effect can be read. Repeated with the same `Idempotency-Key` header, it takes effect once.
servers: [{url: /}]
tags: [{name: Aliases, description: "Further addresses of the operation in `x-alias-of`, for older clients."}]
security: [{}, {key: []}, {bearer: []}, {token: []}, {session: []}]
paths: {}

components:
  securitySchemes:
    key: {type: apiKey, in: header, name: x-api-key, description: An API key.}
    bearer: {type: http, scheme: bearer, description: "An API key, a library token, or a JWT of the sign-on provider."}
    token: {type: apiKey, in: header, name: access-token, description: A token from `/api/login-token`.}
    session:
      type: apiKey
      in: cookie
      name: pressmark_session
      description: Set by `/login`. A write from another site is refused.
    basic: {type: http, scheme: basic, description: A username and password.}

  parameters:
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: >-
        A repeat with the same key gets the first reply. It gets 409 while the first is under way, and 422 if it is another
        request.
      schema: {type: string, minLength: 1, maxLength: 255}

  responses:
    BadRequest:
      description: The request is malformed; the reply names the cause and its place.
      content:
        text/plain: {schema: {type: string}}
    Conflict:
      description: The present state does not allow this.
      content:
        text/plain: {schema: {type: string}}
    Failure:
      description: The server is busy, full or at fault.
      content:
        text/plain: {schema: {type: string}}
    Forbidden:
      description: The caller lacks the right, or the work is restricted.
      content:
        text/plain: {schema: {type: string}}
    Gone:
      description: The work was withdrawn; the reply gives the reason.
      content:
        text/plain: {schema: {type: string}}
    NotAcceptable:
      description: No format fits the Accept header.
      content:
        text/plain: {schema: {type: string}}
    NotFound:
      description: There is no such thing, or none that the caller may know of.
      content:
        text/plain: {schema: {type: string}}
    NotImplemented:
      description: This server cannot do that.
      content:
        text/plain: {schema: {type: string}}
    PreconditionFailed:
      description: If-Match is not the newest revision.
      content:
        text/plain: {schema: {type: string}}
    RequestEntityTooLarge:
      description: A limit was passed; the reply names its setting.
      content:
        text/plain: {schema: {type: string}}
    TooManyRequests:
      description: There were too many attempts, or there are too many clients.
      content:
        text/plain: {schema: {type: string}}
    Unauthorized:
      description: The credential is missing or wrong.
      content:
        text/plain: {schema: {type: string}}
    UnprocessableEntity:
      description: The request is well-formed, and cannot be acted on.
      content:
        text/plain: {schema: {type: string}}
    UnsupportedMediaType:
      description: The body's type or encoding is not taken.
      content:
        text/plain: {schema: {type: string}}
