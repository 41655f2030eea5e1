# Two of each service, PostgreSQL, three NATS servers and a TLS proxy. Run infra/make-secrets.sh first: see
# docs/deployment.md. The tests in test/cluster run these same commands and variables as plain processes.
x-environment: &environment
  NATS_URL: nats://${NATS_TOKEN:?run infra/make-secrets.sh}@nats-1:4222,nats://nats-2:4222,nats://nats-3:4222
  HALOCLINE_NATS_REPLICAS: '3'
  HALOCLINE_SERVICE_TOKEN: ${HALOCLINE_SERVICE_TOKEN:?run infra/make-secrets.sh}
  HALOCLINE_HOST: 0.0.0.0
  HALOCLINE_STATUS_PORT: '9464'
  HALOCLINE_CONTROL_RPC: control-1:8081,control-2:8081
  HALOCLINE_MODEL_RPC: model-1:8082,model-2:8082
  HALOCLINE_LOG_LEVEL: ${HALOCLINE_LOG_LEVEL:-info}

x-container: &container
  restart: unless-stopped
  security_opt: ['no-new-privileges:true']
  logging: { driver: local }

x-image: &image
  <<: *container
  build: { context: ., dockerfile: infra/Dockerfile }
  init: true
  cap_drop: [ALL]

x-service: &service
  <<: *image
  stop_grace_period: 25s
  healthcheck:
    test: [CMD, node, infra/ready.js]
    interval: 10s
    timeout: 5s
    start_period: 60s
  depends_on: &after-nats
    nats-1: { condition: service_started }
    nats-2: { condition: service_started }
    nats-3: { condition: service_started }

x-nats: &nats
  <<: *container
  image: nats:2.10-alpine
  command: [nats-server, --config, /etc/nats/nats.conf]
  healthcheck:
    test: [CMD, wget, --quiet, --spider, 'http://127.0.0.1:8222/healthz?js-enabled-only=true']
    interval: 10s

x-nats-environment: &nats-environment
  NATS_TOKEN: ${NATS_TOKEN:?run infra/make-secrets.sh}
  BIND: '"0.0.0.0"'
  CLIENT_PORT: '4222'
  ROUTE_PORT: '6222'
  MONITOR_PORT: '8222'
  STORE: '"/data"'
  ROUTES: '["nats://route:${NATS_TOKEN}@nats-1:6222", "nats://route:${NATS_TOKEN}@nats-2:6222", "nats://route:${NATS_TOKEN}@nats-3:6222"]'

x-control: &control
  <<: *service
  command: [serve, control]
  environment:
    <<: *environment
    DATABASE_URL: postgresql://halocline:${POSTGRES_PASSWORD:?run infra/make-secrets.sh}@postgres:5432/postgres
    HALOCLINE_ADMIN_TOKEN: ${HALOCLINE_ADMIN_TOKEN:?run infra/make-secrets.sh}
    HALOCLINE_PORT: '8080'
    HALOCLINE_RPC_PORT: '8081'
    # Its port is not published, so whatever calls from a private address is the proxy.
    HALOCLINE_TRUST_PROXY: loopback,uniquelocal
    HALOCLINE_TILES: ${HALOCLINE_TILES:-}
    HALOCLINE_TILES_CREDIT: ${HALOCLINE_TILES_CREDIT:-}
  volumes: [&files '${HALOCLINE_FILES:-files}:/files:ro']
  depends_on:
    <<: *after-nats
    postgres: { condition: service_healthy }

x-gateway-environment: &gateway-environment
  <<: *environment
  HALOCLINE_DATA: /data
  HALOCLINE_LINK_PORT: '8090'
  HALOCLINE_ABORT_TOKEN: ${HALOCLINE_ABORT_TOKEN:?run infra/make-secrets.sh}
  HALOCLINE_SPOOL_BYTES: ${HALOCLINE_SPOOL_BYTES:-}
  HALOCLINE_MAVLINK_KEY: ${HALOCLINE_MAVLINK_KEY:-}
  HALOCLINE_ROCKBLOCK_SECRET: ${HALOCLINE_ROCKBLOCK_SECRET:-}
  HALOCLINE_ROCKBLOCK_KEY_FILE: ${HALOCLINE_ROCKBLOCK_KEY_FILE:-}
  HALOCLINE_ROCKBLOCK_URL: ${HALOCLINE_ROCKBLOCK_URL:-}
  HALOCLINE_ROCKBLOCK_USERNAME: ${HALOCLINE_ROCKBLOCK_USERNAME:-}
  HALOCLINE_ROCKBLOCK_PASSWORD: ${HALOCLINE_ROCKBLOCK_PASSWORD:-}
  HALOCLINE_CLOUDLOOP_URL: ${HALOCLINE_CLOUDLOOP_URL:-}
  HALOCLINE_CLOUDLOOP_TOKEN: ${HALOCLINE_CLOUDLOOP_TOKEN:-}
  HALOCLINE_DIRECTIP_PORT: '10800'
  HALOCLINE_DIRECTIP_FROM: ${HALOCLINE_DIRECTIP_FROM:-}
  HALOCLINE_DIRECTIP_SEND: ${HALOCLINE_DIRECTIP_SEND:-}

x-model: &model
  <<: *service
  command: [serve, model]
  environment: { <<: *environment, HALOCLINE_RPC_PORT: '8082' }

x-planner: &planner
  <<: *service
  command: [serve, planner]
  environment: *environment

services:
  postgres:
    <<: *container
    image: postgres:18
    shm_size: 256mb
    environment:
      POSTGRES_USER: halocline
      POSTGRES_DB: postgres
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?run infra/make-secrets.sh}
    volumes: ['postgres:/var/lib/postgresql']
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, halocline, --dbname, postgres]
      interval: 2s
      retries: 30

  nats-1:
    <<: *nats
    environment: { <<: *nats-environment, NAME: nats-1 }
    volumes: ['nats-1:/data', './infra/nats.conf:/etc/nats/nats.conf:ro']
  nats-2:
    <<: *nats
    environment: { <<: *nats-environment, NAME: nats-2 }
    volumes: ['nats-2:/data', './infra/nats.conf:/etc/nats/nats.conf:ro']
  nats-3:
    <<: *nats
    environment: { <<: *nats-environment, NAME: nats-3 }
    volumes: ['nats-3:/data', './infra/nats.conf:/etc/nats/nats.conf:ro']

  control-1: *control
  control-2: *control

  # A port that .env does not publish takes any free one on loopback, so that it clashes with nothing.
  gateway-1:
    <<: *service
    command: [serve, gateway]
    environment: { <<: *gateway-environment, HALOCLINE_PEER_URL: 'http://gateway-1:8090' }
    volumes: ['spool-1:/data', *files]
    ports:
      - '${HALOCLINE_PUBLISH_DIRECTIP_1:-127.0.0.1:}:10800'
      - '${HALOCLINE_PUBLISH_AIS_1:-127.0.0.1:}:10110/udp'
  gateway-2:
    <<: *service
    command: [serve, gateway]
    environment: { <<: *gateway-environment, HALOCLINE_PEER_URL: 'http://gateway-2:8090' }
    volumes: ['spool-2:/data', *files]
    ports:
      - '${HALOCLINE_PUBLISH_DIRECTIP_2:-127.0.0.1:}:10800'
      - '${HALOCLINE_PUBLISH_AIS_2:-127.0.0.1:}:10110/udp'

  model-1: *model
  model-2: *model
  planner-1: *planner
  planner-2: *planner

  proxy:
    <<: *container
    image: caddy:2
    command: [caddy, run, --config, /etc/caddy/Caddyfile, --adapter, caddyfile]
    environment:
      SITE: ${HALOCLINE_SITE:-localhost}
      ISSUER: ${HALOCLINE_ISSUER:-internal}
      BIND: 0.0.0.0
      HTTPS_PORT: '8443'
      HTTP_PORT: '8880'
      CONTROLS: control-1:8080 control-2:8080
      GATEWAYS: gateway-1:8090 gateway-2:8090
      XDG_DATA_HOME: /data
      XDG_CONFIG_HOME: /data
    ports: ['${HALOCLINE_PUBLISH:-127.0.0.1:8443}:8443', '${HALOCLINE_PUBLISH_HTTP:-127.0.0.1:}:8880']
    volumes: ['proxy:/data', './infra/Caddyfile:/etc/caddy/Caddyfile:ro']
    healthcheck:
      test: [CMD, nc, -z, 127.0.0.1, '8443']
      interval: 10s

  simulator:
    <<: *image
    profiles: [simulator]
    command: [simulate, infra/simulated-fleet.yaml, --host, 0.0.0.0, --speed, '${HALOCLINE_SPEED:-1}']

  prometheus:
    <<: *container
    profiles: [monitoring]
    image: prom/prometheus:v3.5.0
    ports: ['127.0.0.1:9090:9090']
    volumes: ['prometheus:/prometheus', './infra/prometheus.yml:/etc/prometheus/prometheus.yml:ro']

volumes:
  postgres:
  nats-1:
  nats-2:
  nats-3:
  spool-1:
  spool-2:
  proxy:
  prometheus:
  # Empty. It stands in while HALOCLINE_FILES names no folder.
  files:
