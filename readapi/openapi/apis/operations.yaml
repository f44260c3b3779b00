openapi: 3.1.0
info:
  title: Pressmark Operations
  version: "1"
tags:
  - name: Operations
    description: Routes about the server itself.
security: [{}, {key: []}, {bearer: []}, {token: []}, {session: []}]

paths:
  /healthz:
    get:
      operationId: getHealth
      tags: [Operations]
      summary: Whether the process runs
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [status]
                properties:
                  status: {type: string, enum: [ok]}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /readyz:
    get:
      operationId: getReadiness
      tags: [Operations]
      summary: Whether requests can be served
      description: It gives 503 while the server starts, and while the database does not answer or is read-only. Only an administrator sees `problem`.
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [head, models, jobs]
                properties:
                  head: {type: integer}
                  models: {type: object, additionalProperties: {$ref: "#/components/schemas/ModelStatus"}}
                  jobs: {type: object, additionalProperties: {$ref: "#/components/schemas/JobStatus"}}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /metrics:
    get:
      operationId: getMetrics
      tags: [Operations]
      summary: Metrics for Prometheus
      responses:
        "200":
          description: OK
          content:
            text/plain: {schema: {type: string}}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /routes:
    get:
      operationId: listRoutes
      tags: [Operations]
      summary: List the router's patterns
      description: Needs a credential in `g:administrators`.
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
                  required: [pattern, methods]
                  properties:
                    pattern: {type: string}
                    methods: {type: array, items: {type: string}}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /jobs:
    get:
      operationId: listFailedJobs
      tags: [Operations]
      summary: List the jobs that are failing or were given up
      description: Needs a credential in `g:administrators`.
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
                  required: [id, kind, key, state, attempts, problem]
                  properties:
                    id: {type: integer}
                    kind: {type: string}
                    key: {type: string, description: "What it works on, such as a version of a book."}
                    state: {type: string, enum: [failing, failed]}
                    attempts: {type: integer}
                    problem: {type: string}
                    next_try: {type: string, format: date-time, description: Only a failing job has one.}
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /jobs/{job}/retry:
    post:
      operationId: retryJob
      tags: [Operations]
      summary: Run a job again now
      description: Needs a credential in `g:administrators`.
      x-groups: [g:administrators]
      security: [{key: []}, {bearer: []}, {token: []}, {session: []}]
      parameters:
        - {name: job, in: path, required: true, description: Its `id` in the list., schema: {type: integer}}
      responses:
        "202":
          description: The job is queued.
        "403": {$ref: "common.yaml#/components/responses/Forbidden"}
        "404": {$ref: "common.yaml#/components/responses/NotFound"}
        default: {$ref: "common.yaml#/components/responses/Failure"}

  /openapi.json:
    get:
      operationId: getOpenAPI
      tags: [Operations]
      summary: This description, as OpenAPI 3.1
      responses:
        "200":
          description: OK
          content:
            application/json: {schema: {type: object, additionalProperties: {}}}
        default: {$ref: "common.yaml#/components/responses/Failure"}

components:
  securitySchemes:
    key: {$ref: "common.yaml#/components/securitySchemes/key"}
    bearer: {$ref: "common.yaml#/components/securitySchemes/bearer"}
    token: {$ref: "common.yaml#/components/securitySchemes/token"}
    session: {$ref: "common.yaml#/components/securitySchemes/session"}

  schemas:
    ModelStatus:
      type: object
      required: [position, halted]
      properties:
        position: {type: integer, description: "In the log, whose end is `head`."}
        halted: {type: boolean}
        problem: {type: string}
    JobStatus:
      type: object
      required: [queued, running, failing]
      properties:
        queued: {type: integer}
        running: {type: integer}
        failing: {type: integer, description: They wait for another attempt.}
        failed: {type: integer, description: "They were given up, until an administrator retries them."}
        problem: {type: string}
