# One server and PostgreSQL.
#   DATABASE_PASSWORD=... docker compose -f deploy/compose.yaml up --build
name: pressmark

services:
  pressmark:
    build: {context: .., dockerfile: deploy/Dockerfile}
    environment:
      PRESSMARK_DATABASE: postgres://pressmark:${DATABASE_PASSWORD:?choose one of letters and digits}@postgres/pressmark?sslmode=disable
      PRESSMARK_PUBLIC_URL: ${PUBLIC_URL:-http://localhost:8080}
      PRESSMARK_JSON: "true"
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["data:/var/lib/pressmark"]
    depends_on:
      postgres: {condition: service_healthy}
    stop_grace_period: 1m
    restart: unless-stopped

  postgres:
    image: postgres:17
    environment:
      POSTGRES_USER: pressmark
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD}
    volumes: ["postgres:/var/lib/postgresql/data"]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, pressmark]
      interval: 2s
      retries: 60
    restart: unless-stopped

volumes:
  data:
  postgres:
