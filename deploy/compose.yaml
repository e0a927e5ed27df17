# Untested: this file has never been run. It has the web nodes on the ports that nginx.conf
# expects, so nginx runs on the host. The settings go in `.env` beside it; see docs/production.md.
name: tradepost

x-tradepost: &tradepost
  build: {context: .., dockerfile: deploy/Dockerfile}
  env_file: .env
  environment:
    DATABASE_URL: postgres://tradepost:${POSTGRES_PASSWORD:?}@postgres/tradepost
    REDIS_URL: redis://redis/0
    TRUSTED_PROXIES: 172.29.0.1 # the host, as a container sees it
  depends_on:
    postgres: {condition: service_healthy}
    redis: {condition: service_started}
  init: true
  restart: unless-stopped
  stop_grace_period: 20s

services:
  web-1:
    <<: *tradepost
    ports: ["127.0.0.1:8001:8000"]
  web-2:
    <<: *tradepost
    ports: ["127.0.0.1:8002:8000"]
  worker:
    <<: *tradepost
    command: [serve, --only, worker, --only, beat]
  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: tradepost
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?}
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=tradepost]
      interval: 2s
      retries: 30
    volumes: ["postgres:/var/lib/postgresql/data"]
    restart: unless-stopped
  redis:
    image: redis:7
    command: [redis-server, --save, ""]
    restart: unless-stopped

networks:
  default:
    ipam:
      config: [{subnet: 172.29.0.0/24, gateway: 172.29.0.1}]

volumes:
  postgres:
