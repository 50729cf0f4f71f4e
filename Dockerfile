ARG BUILD_IMAGE=docker.io/library/rust:1.95-slim-bookworm
ARG RUNTIME_IMAGE=docker.io/library/debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/src/target \
    cargo build --release --locked --bin takt && cp target/release/takt /takt

FROM ${RUNTIME_IMAGE}
# Some platforms run a container under any uid, in the group 0.
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /data takt \
    && install -d -o takt -g 0 -m 0775 /data
# For callbacks over HTTPS.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/ca-certificates.crt
COPY --from=build /takt /usr/local/bin/takt
COPY deploy/healthcheck /usr/local/bin/takt-healthcheck

USER 10001:10001
WORKDIR /data
VOLUME /data
# On this address takt starts only with keys, an issuer, a client CA or TAKT_BEHIND_PROXY.
ENV TAKT_LISTEN=0.0.0.0:8080 TAKT_DATABASE_URL=sqlite:///data/takt.db
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["takt-healthcheck"]
ENTRYPOINT ["takt"]
CMD ["serve"]
