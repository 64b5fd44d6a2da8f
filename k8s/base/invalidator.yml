# An overlay adds these two files to the ConfigMap.
spring.config.import: [sources.yml, rules.yml]

invalidator:
  redis: "redis-0.redis:6379"
  clusters:
    a: ["router-a-0.router-a:5000", "router-a-1.router-a:5000"]
    b: ["router-b-0.router-b:5000", "router-b-1.router-b:5000"]
