apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../memcached]
nameSuffix: -gutter
labels:
  - { pairs: { lookaside.dev/pool: gutter }, includeSelectors: true }
