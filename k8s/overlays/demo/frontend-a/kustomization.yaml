apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../../parts/frontend]
nameSuffix: -a
labels:
  - { pairs: { lookaside.dev/cluster: a }, includeSelectors: true }
