# A replica region: production's sizes and rules, with invalidators that read this region's own replicas.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lookaside-west
resources: [../production]
labels:
  - { pairs: { lookaside.dev/region: west }, includeTemplates: true }
configMapGenerator:
  - { name: invalidator, namespace: lookaside, behavior: merge, files: [sources.yml] }
