# A process for requests and one for slow work, with the log in EventStoreDB and the blobs in S3.
# The bucket must exist, at an endpoint that readers can reach too.
#   DATABASE_PASSWORD=... BLOBS='s3://bucket?endpoint=https://s3.example.org' S3_ACCESS_KEY=... S3_SECRET_KEY=... \
#     docker compose -f deploy/compose.cluster.yaml up --build
name: pressmark

x-settings: &settings
  PRESSMARK_DATABASE: postgres://pressmark:${DATABASE_PASSWORD:?choose one of letters and digits}@postgres/pressmark?sslmode=disable
  PRESSMARK_EVENT_STORE: esdb://eventstore:2113?tls=false
  PRESSMARK_BLOBS: ${BLOBS:?name a bucket}
  PRESSMARK_S3_ACCESS_KEY: ${S3_ACCESS_KEY:?}
  PRESSMARK_S3_SECRET_KEY: ${S3_SECRET_KEY:?}
  PRESSMARK_PUBLIC_URL: ${PUBLIC_URL:-http://localhost:8080}
  PRESSMARK_JSON: "true"

x-node: &node
  build: {context: .., dockerfile: deploy/Dockerfile}
  stop_grace_period: 1m
  restart: unless-stopped

services:
  api:
    <<: *node
    environment:
      <<: *settings
      PRESSMARK_ROLES: api,projector
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["data:/var/lib/pressmark"]
    depends_on:
      postgres: {condition: service_healthy}
      eventstore: {condition: service_healthy}

  worker:
    <<: *node
    environment:
      <<: *settings
      PRESSMARK_ROLES: projector,worker
    depends_on: # so that admin.key is written to the volume of api
      api: {condition: service_healthy}

  postgres:
    extends: {file: compose.yaml, service: postgres}

  eventstore:
    image: eventstore/eventstore:24.10
    environment:
      EVENTSTORE_INSECURE: "true" # no port is published
      EVENTSTORE_RUN_PROJECTIONS: None
    volumes: ["eventstore:/var/lib/eventstore"]
    healthcheck:
      test: [CMD, curl, -fsS, "http://127.0.0.1:2113/health/live"]
      interval: 2s
      retries: 60
    restart: unless-stopped

volumes:
  data:
  postgres:
  eventstore:
