- targets: ["east-a-router:5001"]
  labels: { job: lookaside-router, region: east, cluster: a }
- targets: ["east-b-router:5001"]
  labels: { job: lookaside-router, region: east, cluster: b }
- targets: ["east-a-frontend:8081"]
  labels: { job: lookaside-frontend, region: east, cluster: a }
- targets: ["east-b-frontend:8081"]
  labels: { job: lookaside-frontend, region: east, cluster: b }
- targets: ["east-invalidator:5090"]
  labels: { job: lookaside-invalidator, region: east }
