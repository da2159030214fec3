# A whole cluster on one machine, for trying it out. Only loopback ports are published.
#   ./prepare && docker compose up --build
name: fleettwin

x-fleettwin: &fleettwin
  image: fleettwin
  build:
    context: ../..
    dockerfile: deploy/Dockerfile
    args:
      DOTNET_IMAGES: ${DOTNET_IMAGES:-dotnet}
  # A silo that the others have voted dead ends itself, and must be started again.
  restart: unless-stopped
  stop_grace_period: 1m
  env_file: secrets/env
  depends_on: [azurite, mosquitto]
  volumes:
    - ./config.json:/etc/fleettwin/config.json:ro
    - ./secrets/keys:/etc/fleettwin/keys:ro

services:
  silo1:
    <<: *fleettwin
    environment: { SILO_ADDRESS: silo1 }
    ports: ["127.0.0.1:8080:8080"]
  silo2:
    <<: *fleettwin
    environment: { SILO_ADDRESS: silo2 }
  silo3:
    <<: *fleettwin
    environment: { SILO_ADDRESS: silo3 }
  gateway:
    <<: *fleettwin
    environment: { SILO_ADDRESS: gateway }
    command: [ingest, --config, /etc/fleettwin/config.json, --http, "0.0.0.0:8080"]

  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    ports: ["127.0.0.1:1883:1883"]
    volumes:
      - ./listener.conf:/mosquitto/config/mosquitto.conf:ro
      - ../mosquitto.conf:/mosquitto/config/conf.d/fleettwin.conf:ro
      - mosquitto:/mosquitto/data

  azurite:
    image: node:20-slim
    restart: unless-stopped
    env_file: secrets/env
    command: npx --yes azurite@3.35.0 --blobHost 0.0.0.0 --tableHost 0.0.0.0 --location /data --silent --skipApiVersionCheck --disableTelemetry
    volumes: ["azurite:/data"]

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes:
      - ./prometheus.yml:/etc/prometheus/prometheus.yml:ro
      - ./secrets/prometheus.key:/etc/prometheus/fleettwin.key:ro

volumes:
  mosquitto:
  azurite:
