# One process with its own SQLite file, on 127.0.0.1:8000:
#   docker compose up
# PostgreSQL, an API on 127.0.0.1:8080 and any number of workers:
#   docker compose --profile cluster up --scale worker=3 api worker
# On the streets of a map extract, with Valhalla (docs/roads.md):
#   MAP=./monaco.osm.pbf docker compose up streets valhalla
# Or with OSRM:
#   OSRM_MAP=./monaco.osm.pbf TOURWRIGHT_OSRM_URL=http://osrm:5000 docker compose --profile roads up
# With Valhalla, and Nominatim for addresses (docs/addresses.md):
#   MAP=./monaco.osm.pbf TOURWRIGHT_GEOCODER_URL=http://nominatim:8080 docker compose up streets valhalla nominatim

x-tourwright: &tourwright
  build: .
  init: true
  restart: unless-stopped

# Each comes from the shell or from .env. An empty one counts as absent.
x-settings: &settings
  TOURWRIGHT_DATABASE_URL: ${TOURWRIGHT_DATABASE_URL:-sqlite:////data/jobs.sqlite}
  TOURWRIGHT_WORKERS: ${TOURWRIGHT_WORKERS:-}
  TOURWRIGHT_WORKER_TIMEOUT: ${TOURWRIGHT_WORKER_TIMEOUT:-}
  TOURWRIGHT_RETENTION: ${TOURWRIGHT_RETENTION:-}
  TOURWRIGHT_LOG_LEVEL: ${TOURWRIGHT_LOG_LEVEL:-}
  TOURWRIGHT_API_KEYS: ${TOURWRIGHT_API_KEYS:-}
  # Safe while the ports are published on loopback alone. Set keys before publishing them wider.
  TOURWRIGHT_ALLOW_KEYLESS: ${TOURWRIGHT_ALLOW_KEYLESS:-true}
  TOURWRIGHT_ALLOWED_HOSTS: ${TOURWRIGHT_ALLOWED_HOSTS:-}
  TOURWRIGHT_RATE_LIMIT: ${TOURWRIGHT_RATE_LIMIT:-}
  TOURWRIGHT_WEBHOOK_URLS: ${TOURWRIGHT_WEBHOOK_URLS:-}
  TOURWRIGHT_WEBHOOK_SECRET: ${TOURWRIGHT_WEBHOOK_SECRET:-}
  TOURWRIGHT_TILE_URL: ${TOURWRIGHT_TILE_URL:-}
  TOURWRIGHT_TILE_ATTRIBUTION: ${TOURWRIGHT_TILE_ATTRIBUTION:-}
  TOURWRIGHT_OSM_TILE_URL: ${TOURWRIGHT_OSM_TILE_URL:-}
  TOURWRIGHT_OSRM_URL: ${TOURWRIGHT_OSRM_URL:-}
  TOURWRIGHT_OSRM_TABLE_SIZE: ${TOURWRIGHT_OSRM_TABLE_SIZE:-}
  TOURWRIGHT_OSRM_TIMEOUT: ${TOURWRIGHT_OSRM_TIMEOUT:-}
  TOURWRIGHT_OSRM_WAIT: ${TOURWRIGHT_OSRM_WAIT:-}
  TOURWRIGHT_OSRM_MAX_SNAP: ${TOURWRIGHT_OSRM_MAX_SNAP:-}
  TOURWRIGHT_VALHALLA_URL: ${TOURWRIGHT_VALHALLA_URL:-}
  TOURWRIGHT_VALHALLA_TABLE_SIZE: ${TOURWRIGHT_VALHALLA_TABLE_SIZE:-}
  TOURWRIGHT_VALHALLA_TIMEOUT: ${TOURWRIGHT_VALHALLA_TIMEOUT:-}
  TOURWRIGHT_VALHALLA_WAIT: ${TOURWRIGHT_VALHALLA_WAIT:-}
  TOURWRIGHT_VALHALLA_MAX_SNAP: ${TOURWRIGHT_VALHALLA_MAX_SNAP:-}
  TOURWRIGHT_GEOCODER_URL: ${TOURWRIGHT_GEOCODER_URL:-}
  TOURWRIGHT_GEOCODER_RATE: ${TOURWRIGHT_GEOCODER_RATE:-}
  TOURWRIGHT_GEOCODER_COUNTRIES: ${TOURWRIGHT_GEOCODER_COUNTRIES:-}
  TOURWRIGHT_GEOCODER_WAIT: ${TOURWRIGHT_GEOCODER_WAIT:-}
  TOURWRIGHT_GEOCODER_RETENTION: ${TOURWRIGHT_GEOCODER_RETENTION:-}
  TOURWRIGHT_MAX_ORDERS: ${TOURWRIGHT_MAX_ORDERS:-}
  TOURWRIGHT_MAX_VEHICLES: ${TOURWRIGHT_MAX_VEHICLES:-}
  TOURWRIGHT_MAX_EDGES: ${TOURWRIGHT_MAX_EDGES:-}
  TOURWRIGHT_MAX_MATRIX_CELLS: ${TOURWRIGHT_MAX_MATRIX_CELLS:-}
  TOURWRIGHT_MAX_TIME_LIMIT: ${TOURWRIGHT_MAX_TIME_LIMIT:-}
  TOURWRIGHT_MAX_SYNC_TIME_LIMIT: ${TOURWRIGHT_MAX_SYNC_TIME_LIMIT:-}
  TOURWRIGHT_MAX_SYNC_REQUESTS: ${TOURWRIGHT_MAX_SYNC_REQUESTS:-}
  TOURWRIGHT_MAX_THREADS: ${TOURWRIGHT_MAX_THREADS:-}
  TOURWRIGHT_MAX_BODY_BYTES: ${TOURWRIGHT_MAX_BODY_BYTES:-}
  TOURWRIGHT_MAX_QUEUED_JOBS: ${TOURWRIGHT_MAX_QUEUED_JOBS:-}
  TOURWRIGHT_MAX_QUEUED_JOBS_PER_KEY: ${TOURWRIGHT_MAX_QUEUED_JOBS_PER_KEY:-}

x-cluster-settings: &cluster-settings
  <<: *settings
  TOURWRIGHT_DATABASE_URL: ${TOURWRIGHT_DATABASE_URL:-postgresql://tourwright@postgres/tourwright}
  PGPASSWORD: ${POSTGRES_PASSWORD:-tourwright}  # outside the URL, it needs no escaping

x-cluster-host: &cluster-host
  <<: *tourwright
  profiles: [cluster]
  depends_on:
    postgres:
      condition: service_healthy

services:
  tourwright:
    <<: *tourwright
    environment: *settings
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["data:/data"]

  api:
    <<: *cluster-host
    environment:
      <<: *cluster-settings
      TOURWRIGHT_WORKERS: "0"
    ports: ["127.0.0.1:8080:8000"]

  worker:
    <<: *cluster-host
    command: [worker, --host, 0.0.0.0, --port, "8000"]
    environment:
      <<: *cluster-settings
      TOURWRIGHT_WORKERS: ${TOURWRIGHT_WORKERS:-1}

  postgres:
    image: postgres:15
    profiles: [cluster]
    restart: unless-stopped
    environment:
      POSTGRES_USER: tourwright
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-tourwright}
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, tourwright]
      interval: 2s
      retries: 30
    volumes: ["postgres:/var/lib/postgresql/data"]

  # In place of `tourwright`: the same port and jobs.
  streets:
    <<: *tourwright
    profiles: [streets]
    depends_on:
      valhalla:
        condition: service_healthy
    environment:
      <<: *settings
      TOURWRIGHT_OSRM_URL: ""
      TOURWRIGHT_VALHALLA_URL: http://valhalla:8002
      TOURWRIGHT_VALHALLA_TABLE_SIZE: ${TOURWRIGHT_VALHALLA_TABLE_SIZE:-400}
    ports: ["127.0.0.1:8000:8000"]
    volumes: ["data:/data"]

  valhalla:
    build: valhalla
    profiles: [streets]
    init: true
    restart: unless-stopped
    command: [/map.osm.pbf, /maps/valhalla, "--httpd-service-listen=tcp://*:8002"]
    volumes: ["${MAP:-./map.osm.pbf}:/map.osm.pbf:ro", "maps:/maps"]

  osrm:
    build: osrm
    profiles: [roads]
    init: true
    restart: unless-stopped
    command: [/map.osm.pbf, "${OSRM_PROFILE:-car}", /maps, --max-table-size, "1000"]
    volumes: ["${OSRM_MAP:-./map.osm.pbf}:/map.osm.pbf:ro", "maps:/maps"]

  nominatim:
    image: mediagis/nominatim:5.1
    profiles: [addresses]
    restart: unless-stopped
    shm_size: 1gb
    environment:
      PBF_PATH: /map.osm.pbf
      FREEZE: "true"
    volumes: ["${MAP:-./map.osm.pbf}:/map.osm.pbf:ro", "nominatim:/var/lib/postgresql/16/main"]

volumes:
  data:
  maps:
  nominatim:
  postgres:
