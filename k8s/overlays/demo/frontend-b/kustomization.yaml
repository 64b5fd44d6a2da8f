apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../../../parts/frontend]
nameSuffix: -b
labels:
  - { pairs: { lookaside.dev/cluster: b }, includeSelectors: true }
