ARG BUILD_IMAGE=docker.io/library/rust:1.95-slim-bookworm
ARG RUNTIME_IMAGE=docker.io/library/debian:bookworm-slim

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY . .
RUN --mount=type=cache,target=/src/target \
    cargo build --release --locked --bin takt && cp target/release/takt /takt

FROM ${RUNTIME_IMAGE}
RUN useradd --uid 10001 --user-group --no-create-home --home-dir /data takt \
    && install -d -o takt -g takt /data
# For callbacks over HTTPS.
COPY --from=build /etc/ssl/certs/ca-certificates.crt /etc/ssl/certs/ca-certificates.crt
COPY --from=build /takt /usr/local/bin/takt

USER 10001:10001
WORKDIR /data
VOLUME /data
# On this address takt starts only with TAKT_API_KEYS_FILE or TAKT_BEHIND_PROXY.
ENV TAKT_LISTEN=0.0.0.0:8080 TAKT_DATABASE_URL=sqlite:///data/takt.db
EXPOSE 8080
# bash can speak TCP, so the image needs no curl.
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s CMD ["bash", "-c", \
    "exec 3<>/dev/tcp/127.0.0.1/${TAKT_LISTEN##*:} && printf 'GET /readyz HTTP/1.0\\r\\n\\r\\n' >&3 && read -r _ status _ <&3 && [[ $status == 200 ]]"]
ENTRYPOINT ["takt"]
CMD ["serve"]
