# Build from the root of the repository: docker build -f deploy/Dockerfile -t pressmark .
FROM node:22-bookworm-slim AS viewer
WORKDIR /src
COPY package.json package-lock.json .npmrc ./
COPY deploy/install-browser-code deploy/
COPY web/editor web/editor
RUN deploy/install-browser-code && test -s web/internal/layout/static/vendor/editor.js

FROM golang:1.26-bookworm AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
COPY --from=viewer /src/web/internal/layout/static/vendor web/internal/layout/static/vendor
RUN CGO_ENABLED=0 go build -trimpath -o /pressmark .

FROM debian:bookworm-slim
# PostgreSQL is for running without --database, libopenjp2-tools for JPEG 2000 scans,
# pandoc for manuscripts, poppler-utils for PDFs and tesseract-ocr for scans without text.
RUN apt-get update \
 && apt-get install -y --no-install-recommends ca-certificates curl libopenjp2-tools pandoc poppler-utils postgresql tesseract-ocr tini \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --system --uid 10001 --create-home --home-dir /var/lib/pressmark pressmark
COPY --from=build /pressmark /usr/local/bin/pressmark
USER pressmark
ENV PRESSMARK_DATA=/var/lib/pressmark PRESSMARK_LISTEN=0.0.0.0:8080
VOLUME /var/lib/pressmark
EXPOSE 8080
HEALTHCHECK --start-period=2m CMD ["curl", "-fsS", "-o", "/dev/null", "http://127.0.0.1:8080/readyz"]
ENTRYPOINT ["tini", "--", "pressmark"]
CMD ["serve"]
