# The four services with PostgreSQL and NATS. Put the four secrets in .env first: see docs/running.md.
x-environment: &environment
  NATS_URL: nats://${NATS_TOKEN:?set it in .env}@nats:4222
  HALOCLINE_SERVICE_TOKEN: ${HALOCLINE_SERVICE_TOKEN:?set it in .env}
  HALOCLINE_HOST: 0.0.0.0
  HALOCLINE_CONTROL_RPC: control:8081
  HALOCLINE_MODEL_RPC: model:8082

x-service: &service
  build: { context: ., dockerfile: infra/Dockerfile }
  restart: unless-stopped
  environment: *environment
  depends_on: [nats]

services:
  postgres:
    image: postgres:18
    restart: unless-stopped
    environment:
      POSTGRES_USER: halocline
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, halocline]
      interval: 2s
      retries: 30

  nats:
    image: nats:2.10
    restart: unless-stopped
    command: [--jetstream, --store_dir, /data, --auth, '${NATS_TOKEN:?set it in .env}']
    volumes: ['nats:/data']

  control:
    <<: *service
    command: [serve, control]
    environment:
      <<: *environment
      DATABASE_URL: postgresql://halocline:${POSTGRES_PASSWORD:?set it in .env}@postgres/halocline
      HALOCLINE_ADMIN_TOKEN: ${HALOCLINE_ADMIN_TOKEN:?set it in .env}
    ports: ['127.0.0.1:8080:8080']
    depends_on:
      postgres: { condition: service_healthy }
      nats: { condition: service_started }

  gateway:
    <<: *service
    command: [serve, gateway]
    ports: ['127.0.0.1:8090:8090']
    volumes: ['spool:/data']

  model:
    <<: *service
    command: [serve, model]

  planner:
    <<: *service
    command: [serve, planner]

volumes:
  postgres:
  nats:
  spool:
