# Needs `.env` and `custody.env` beside it: see the two examples and docs/deployment.md.
name: custody

x-service: &service
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  logging: {driver: local}

x-environment: &environment
  CUSTODY_HOME: /var/lib/custody
  DATABASE_URL: postgres://custody:${DATABASE_PASSWORD:?set it in deploy/.env}@postgres:5432/custody
  REDIS_URL: redis://:${REDIS_PASSWORD:?set it in deploy/.env}@redis:6379/0

x-product: &product
  <<: *service
  image: fund-custody
  pull_policy: never
  init: true
  env_file: [custody.env]
  environment: *environment
  networks: [default, servers]
  tmpfs: [/tmp]
  volumes: ["home:/var/lib/custody"]
  depends_on:
    migrate: {condition: service_completed_successfully}
    redis: {condition: service_healthy}

x-background: &background
  <<: *product
  environment:
    <<: *environment
    CUSTODY_PULSE_FILE: /tmp/pulse
  healthcheck:
    test: [CMD-SHELL, 'test -n "$$(find "$$CUSTODY_PULSE_FILE" -mmin -5)"']
    interval: 30s
    start_period: 60s

services:
  postgres:
    <<: *service
    image: postgres:15-bookworm
    user: postgres
    # The last two keep rows and statements, and so personal data, out of the server's log.
    command: postgres -c max_connections=200 -c log_error_verbosity=terse -c log_min_error_statement=panic
    environment:
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in deploy/.env}
      POSTGRES_INITDB_ARGS: --encoding UTF8 --locale C.UTF-8 --data-checksums
      DATABASE_PASSWORD: ${DATABASE_PASSWORD:?set it in deploy/.env}
    networks: [servers]
    shm_size: 512mb
    tmpfs: [/tmp, "/var/run/postgresql:mode=1777"]
    volumes:
      - database:/var/lib/postgresql/data
      - ./postgresql/create.sql:/docker-entrypoint-initdb.d/create.sql:ro
    stop_grace_period: 2m
    healthcheck:
      # Over TCP, which is closed while the image sets the database up.
      test: [CMD, pg_isready, --quiet, --host, 127.0.0.1]
      interval: 5s
      start_period: 2m

  redis:
    <<: *service
    image: redis:7-bookworm
    user: redis
    # Jobs are rows, so nothing is kept on disk. The password stays off the command line.
    command:
      - sh
      - -c
      - umask 077 && echo "requirepass $$REDISCLI_AUTH" > /tmp/redis.conf && exec redis-server /tmp/redis.conf --save ''
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in deploy/.env}
    networks: [servers]
    tmpfs: [/tmp]
    healthcheck:
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]
      interval: 5s

  migrate:
    <<: *product
    build: {context: .., dockerfile: deploy/Dockerfile}
    command: custody migrate --no-input
    restart: "no"
    healthcheck: {disable: true}
    depends_on:
      postgres: {condition: service_healthy}

  web:
    <<: *product
    # For a TLS proxy on this machine. The image has the command and the health check.
    ports: ["127.0.0.1:${WEB_PORT:-8000}:8000"]
    stop_grace_period: 40s

  worker:
    <<: *background
    command: >-
      celery --app custody.celery --quiet worker --concurrency 2 --without-gossip --without-mingle --without-heartbeat
    scale: ${WORKERS:-1}
    stop_grace_period: 2m

  scheduler:
    <<: *background
    command: celery --app custody.celery --quiet beat --scheduler celery.beat:Scheduler

  backup:
    <<: *product
    profiles: [tools]
    command: [sh, -c, 'exec custody backup "/var/lib/custody-backups/custody-$$(date -u +%Y%m%dT%H%M%SZ).tar"']
    restart: "no"
    healthcheck: {disable: true}
    volumes: ["home:/var/lib/custody", "backups:/var/lib/custody-backups"]

networks:
  servers: {internal: true}

volumes:
  database:
  # The keys, the archive and the watched folders, which every process of the product shares.
  home:
  backups:
