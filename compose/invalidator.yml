# Each region's invalidator reads that region's own database.
spring.config.import: invalidator-rules.yml

invalidator:
  redis: "${REGION}-redis:6379"
  sources:
    - { name: shard0, url: "jdbc:mysql://${REGION}-mysql:3306/app", user: cdc, password: "${DB_PASSWORD}" }
  clusters:
    a: ["${REGION}-a-router:5000"]
    b: ["${REGION}-b-router:5000"]
