- targets: ["west-a-router:5001"]
  labels: { job: lookaside-router, region: west, cluster: a }
- targets: ["west-b-router:5001"]
  labels: { job: lookaside-router, region: west, cluster: b }
- targets: ["west-a-frontend:8081"]
  labels: { job: lookaside-frontend, region: west, cluster: a }
- targets: ["west-b-frontend:8081"]
  labels: { job: lookaside-frontend, region: west, cluster: b }
- targets: ["west-invalidator:5090"]
  labels: { job: lookaside-invalidator, region: west }
