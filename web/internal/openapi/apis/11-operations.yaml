name: Operations
about: Routes about the server itself.

operations:
  GET /healthz:
    id: getHealth
    summary: Whether the process runs
    replies: {200: {status: enum(ok)}}
  GET /readyz:
    id: getReadiness
    summary: Whether requests can be served
    notes: It gives 503 while the database does not answer. Only an administrator sees `problem`.
    replies:
      200: {head: integer, models: map(ModelStatus), jobs: map(JobStatus)}
  GET /metrics:
    id: getMetrics
    summary: Metrics for Prometheus
    replies:
      200: {text/plain: string}
  GET /routes:
    id: listRoutes
    summary: List the router's patterns
    needs: [g:administrators]
    replies:
      200: [{pattern: string, methods: [string]}]
  GET /openapi.json:
    id: getOpenAPI
    summary: This description, as OpenAPI 3.1
    replies: {200: map(any)}

schemas:
  ModelStatus:
    position: integer # In the log, whose end is `head`.
    halted: boolean
    problem?: string
  JobStatus:
    queued: integer
    running: integer
    failing: integer
    problem?: string
