# takt on PostgreSQL, published on 127.0.0.1:8080.
#
#   docker compose up -d --scale worker=3
#   docker compose exec api cat /secrets/api-keys    # tenant:key, made on the first start

x-takt: &takt
  build: .
  restart: unless-stopped
  # takt reads this limit, and keeps within it.
  mem_limit: ${TAKT_CONTAINER_MEMORY:-2g}
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  # Large workbooks are written through files in /tmp. A tmpfs would count against the memory.
  volumes: ["secrets:/secrets:ro", /tmp]
  depends_on:
    postgres:
      condition: service_healthy

x-settings: &settings
  TAKT_DATABASE_URL: postgres://takt@postgres/takt
  PGPASSFILE: /secrets/pgpass
  TAKT_API_KEYS_FILE: /secrets/api-keys
  TAKT_CALLBACK_HOSTS: ${TAKT_CALLBACK_HOSTS:-}
  TAKT_LOG_FORMAT: json

services:
  api:
    <<: *takt
    environment:
      <<: *settings
      TAKT_WORKERS: "0"
    ports: ["127.0.0.1:${TAKT_PORT:-8080}:8080"]

  worker:
    <<: *takt
    environment: *settings

  postgres:
    image: docker.io/library/postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: takt
      POSTGRES_PASSWORD_FILE: /secrets/postgres-password
    volumes: ["postgres:/var/lib/postgresql/data", "secrets:/secrets:ro"]
    healthcheck:
      # Over TCP, which the server that sets up a new database does not listen on.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=takt]
      interval: 2s
      retries: 60
    depends_on:
      secrets:
        condition: service_completed_successfully

  # Makes a database password and an API key, unless the volume has them already.
  secrets:
    image: docker.io/library/postgres:17
    network_mode: none
    volumes: ["secrets:/secrets"]
    entrypoint:
      - sh
      - -euc
      - |
        cd /secrets
        umask 077
        random() { od -An -N24 -tx1 /dev/urandom | tr -d ' \n'; }
        [ -s postgres-password ] || random > postgres-password
        [ -s api-keys ] || echo "default:$$(random)" > api-keys
        echo "*:*:*:takt:$$(cat postgres-password)" > pgpass
        chown 10001:10001 api-keys pgpass
        chown postgres postgres-password

volumes:
  postgres:
  secrets:
