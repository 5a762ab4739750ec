# The image holds no PostgreSQL: set FIELDBOOK_DATABASE_URL, as docker-compose.yml does.

FROM golang:1.26-alpine AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=dev
RUN CGO_ENABLED=0 go build -trimpath -ldflags "-s -w -X main.version=$VERSION" -o /out/ ./cmd/fieldbook \
 && scripts/notices >/out/THIRD-PARTY-NOTICES.txt

# Alpine brings the root certificates for webhooks, and wget for health checks.
FROM alpine:3.22
RUN addgroup -g 10001 fieldbook \
 && adduser -D -u 10001 -G fieldbook -h /var/lib/fieldbook fieldbook \
 && mkdir /inbox && chown fieldbook:fieldbook /inbox
COPY --from=build /out/fieldbook /usr/local/bin/
COPY --from=build /out/THIRD-PARTY-NOTICES.txt /usr/share/doc/fieldbook/
USER 10001:10001
ENV FIELDBOOK_DATA_DIR=/var/lib/fieldbook
EXPOSE 8080
ENTRYPOINT ["fieldbook"]
CMD ["serve", "--listen", ":8080"]
