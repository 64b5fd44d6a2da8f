apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../parts/cluster]
nameSuffix: -b
labels:
  - { pairs: { lookaside.dev/cluster: b }, includeSelectors: true }
configMapGenerator:
  # The name stays the same, so a change restarts nothing: the routers reload the file.
  - { name: router, files: [router.json], options: { disableNameSuffixHash: true } }
