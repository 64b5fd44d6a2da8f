# The pool that a region's clusters share.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../parts/memcached]
nameSuffix: -regional
labels:
  - { pairs: { lookaside.dev/pool: regional }, includeSelectors: true }
