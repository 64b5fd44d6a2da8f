# Gives the demo's rules to the invalidators in k8s/base.
apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
configMapGenerator:
  - { name: invalidator, behavior: merge, files: [rules.yml=invalidator-rules.yml] }
