# What each kind of service has in common. docker-compose.yml and docker-compose.replica.yml extend these.

x-health: &health { interval: 5s, timeout: 10s, retries: 6, start_period: 10m }

x-build-arguments: &build-arguments
  MAVEN_IMAGE: ${MAVEN_IMAGE:-maven:3.9.16-eclipse-temurin-25-noble}
  JAVA_IMAGE: ${JAVA_IMAGE:-eclipse-temurin:25.0.4_7-jre-noble}

x-restricted: &restricted
  restart: unless-stopped
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-java: &java
  <<: *restricted
  mem_limit: 768m
  # Netty unpacks its native library here.
  tmpfs: ["/tmp:exec"]
  stop_grace_period: 30s

services:
  mysql:
    image: ${MYSQL_IMAGE:-mysql:8.4.11}
    restart: unless-stopped
    environment:
      MYSQL_ROOT_PASSWORD_FILE: /secrets/mysql-root
      MYSQL_INITDB_SKIP_TZINFO: "1"
    volumes:
      - secrets:/secrets:ro
      - ./mysql/sql:/usr/local/bin/sql:ro
    healthcheck:
      <<: *health
      # Over TCP, because the server that runs the first-start scripts answers on its socket.
      test: [CMD, sql, --host=127.0.0.1, SELECT 1]

  redis:
    <<: *restricted
    image: ${REDIS_IMAGE:-redis:7.4.11}
    user: "999:999"
    command: [--appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    healthcheck:
      <<: *health
      test: [CMD-SHELL, redis-cli ping | grep -q PONG]

  memcached:
    <<: *restricted
    image: ${MEMCACHED_IMAGE:-memcached:1.6.45}
    command: [--memory-limit=64, --threads=2]
    healthcheck:
      <<: *health
      test: [CMD, bash, -c, "</dev/tcp/127.0.0.1/11211"]

  router:
    <<: *java
    build: { context: .., target: router, args: *build-arguments }
    environment:
      LOOKASIDE_ADMIN_TOKEN_FILE: /secrets/admin-token
      JAVA_OPTS: ${LOOKASIDE_JAVA_OPTS:-}
    volumes:
      - secrets:/secrets:ro
      # The folder and not the file, so that the router sees a config that an editor has replaced.
      - ./router:/etc/lookaside:ro
    healthcheck:
      <<: *health
      test: [CMD, healthcheck, "5001"]

  invalidator:
    <<: *java
    build: { context: .., target: invalidator, args: *build-arguments }
    command: --config /etc/lookaside/invalidator.yml --admin-address 0.0.0.0
    environment:
      DB_PASSWORD_FILE: /secrets/mysql-cdc
      LOOKASIDE_ADMIN_TOKEN_FILE: /secrets/admin-token
      JAVA_OPTS: ${LOOKASIDE_JAVA_OPTS:-}
    volumes:
      - secrets:/secrets:ro
      - ./invalidator.yml:/etc/lookaside/invalidator.yml:ro
      - ../demo-frontend/invalidator-rules.yml:/etc/lookaside/invalidator-rules.yml:ro
    healthcheck:
      <<: *health
      test: [CMD, healthcheck, "5090"]

  frontend:
    <<: *java
    build: { context: .., target: frontend, args: *build-arguments }
    environment:
      DB_PASSWORD_FILE: /secrets/mysql-app
      LOOKASIDE_ADMIN_TOKEN_FILE: /secrets/admin-token
      JAVA_OPTS: ${LOOKASIDE_JAVA_OPTS:-}
    volumes:
      - secrets:/secrets:ro
      # For the site's live view.
      - ./topology/east.json:/etc/lookaside/topology.json:ro
    healthcheck:
      <<: *health
      test: [CMD, healthcheck, "8081"]
