# Adds west, a replica region: `docker compose -f docker-compose.yml -f docker-compose.replica.yml up`.
#
#   demo site   http://127.0.0.1:8082 (cluster a)   http://127.0.0.1:8083 (cluster b)

x-healthy: &healthy { condition: service_healthy }
x-done: &done { condition: service_completed_successfully }
x-both-regions: &both-regions ["./compose/topology/both.json:/etc/lookaside/topology.json:ro"]

services:
  east-a-frontend: { volumes: *both-regions }
  east-b-frontend: { volumes: *both-regions }

  prometheus:
    volumes: ["./compose/prometheus/west.yml:/etc/prometheus/regions/west.yml:ro"]

  west-mysql:
    extends: { file: compose/services.yml, service: mysql }
    command: >-
      --server-id=2 --read-only --relay-log=relay
      --gtid-mode=ON --enforce-gtid-consistency=ON --binlog-rows-query-log-events=ON --performance-schema=OFF
    volumes:
      - west-mysql:/var/lib/mysql
      - ./compose/mysql/replica.sh:/docker-entrypoint-initdb.d/replica.sh:ro
    depends_on: { east-mysql: *healthy }

  west-redis:
    extends: { file: compose/services.yml, service: redis }
    volumes: ["west-redis:/data"]

  west-regional:
    extends: { file: compose/services.yml, service: memcached }

  west-invalidator:
    extends: { file: compose/services.yml, service: invalidator }
    environment: { REGION: west }
    ports: ["127.0.0.1:5290:5090"]
    # The frontends create the tables that its rules name.
    depends_on: { west-a-frontend: *healthy, west-b-frontend: *healthy }

  # Cluster a

  west-a-memcached-1:
    extends: { file: compose/services.yml, service: memcached }

  west-a-memcached-2:
    extends: { file: compose/services.yml, service: memcached }

  west-a-gutter:
    extends: { file: compose/services.yml, service: memcached }

  west-a-router:
    extends: { file: compose/services.yml, service: router }
    command: >-
      --route-prefix /west/a/ --config file:/etc/lookaside/router.json --async-dir /var/lib/lookaside/spool
      --listen-addresses 0.0.0.0 --port 5000 --admin-port 5001
    ports: ["127.0.0.1:5200:5000", "127.0.0.1:5201:5001"]
    volumes: ["west-a-spool:/var/lib/lookaside"]
    depends_on:
      secrets: *done
      west-a-memcached-1: *healthy
      west-a-memcached-2: *healthy
      west-a-gutter: *healthy
      west-regional: *healthy
      west-redis: *healthy

  west-a-frontend:
    extends: { file: compose/services.yml, service: frontend }
    command: >-
      --region west --cluster a --router west-a-router:5000 --listen-address 0.0.0.0
      --topology /etc/lookaside/topology.json --experiments
      --database jdbc:mysql://east-mysql:3306/app --database-user app
      --replica jdbc:mysql://west-mysql:3306/app
    ports: ["127.0.0.1:8082:8080"]
    volumes: *both-regions
    depends_on: { west-mysql: *healthy, west-a-router: *healthy }

  # Cluster b

  west-b-memcached-1:
    extends: { file: compose/services.yml, service: memcached }

  west-b-memcached-2:
    extends: { file: compose/services.yml, service: memcached }

  west-b-gutter:
    extends: { file: compose/services.yml, service: memcached }

  west-b-router:
    extends: { file: compose/services.yml, service: router }
    command: >-
      --route-prefix /west/b/ --config file:/etc/lookaside/router.json --async-dir /var/lib/lookaside/spool
      --listen-addresses 0.0.0.0 --port 5000 --admin-port 5001
    ports: ["127.0.0.1:5210:5000", "127.0.0.1:5211:5001"]
    volumes: ["west-b-spool:/var/lib/lookaside"]
    depends_on:
      secrets: *done
      west-b-memcached-1: *healthy
      west-b-memcached-2: *healthy
      west-b-gutter: *healthy
      west-regional: *healthy
      west-redis: *healthy

  west-b-frontend:
    extends: { file: compose/services.yml, service: frontend }
    command: >-
      --region west --cluster b --router west-b-router:5000 --listen-address 0.0.0.0
      --topology /etc/lookaside/topology.json --experiments
      --database jdbc:mysql://east-mysql:3306/app --database-user app
      --replica jdbc:mysql://west-mysql:3306/app
    ports: ["127.0.0.1:8083:8080"]
    volumes: *both-regions
    depends_on: { west-mysql: *healthy, west-b-router: *healthy }

volumes:
  west-mysql:
  west-redis:
  west-a-spool:
  west-b-spool:
