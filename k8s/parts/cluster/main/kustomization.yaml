apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../memcached]
nameSuffix: -main
labels:
  - { pairs: { lookaside.dev/pool: main }, includeSelectors: true }
replicas: [{ name: memcached, count: 3 }]
