# The demo, with a router beside cluster a's frontend. The shared routers stay, for the invalidators.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [../demo]
images:
  - { name: lookaside/router, newTag: 0.1.0 }
patches:
  - path: frontend.yaml
