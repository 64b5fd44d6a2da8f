# A master region in front of a MySQL that runs elsewhere. Copy it, and edit the images, sources.yml and rules.yml.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: lookaside
resources: [../../base]
images:
  - { name: lookaside/router, newName: registry.example.com/lookaside/router }
  - { name: lookaside/invalidator, newName: registry.example.com/lookaside/invalidator }
configMapGenerator:
  - { name: invalidator, behavior: merge, files: [sources.yml, rules.yml] }
patches:
  - target: { kind: StatefulSet, labelSelector: "lookaside.dev/pool in (main, regional)" }
    patch: |-
      - { op: replace, path: /spec/template/spec/containers/0/args/0, value: --memory-limit=4096 }
      - op: replace
        path: /spec/template/spec/containers/0/resources
        value: { requests: { cpu: "1", memory: 4608Mi }, limits: { memory: 4608Mi } }
  - target: { kind: StatefulSet, labelSelector: lookaside.dev/pool=gutter }
    patch: |-
      - { op: replace, path: /spec/template/spec/containers/0/args/0, value: --memory-limit=1024 }
      - op: replace
        path: /spec/template/spec/containers/0/resources
        value: { requests: { cpu: "1", memory: 1280Mi }, limits: { memory: 1280Mi } }
  - target: { kind: StatefulSet, labelSelector: app.kubernetes.io/name=router }
    patch: |-
      - { op: add, path: /spec/template/spec/containers/0/args/-, value: --num-proxies=2 }
      - op: replace
        path: /spec/template/spec/containers/0/resources
        value: { requests: { cpu: "2", memory: 2Gi }, limits: { memory: 2Gi } }
  - target: { kind: Deployment, name: invalidator }
    patch: |-
      - op: replace
        path: /spec/template/spec/containers/0/resources
        value: { requests: { cpu: "1", memory: 1536Mi }, limits: { memory: 1536Mi } }
  # Spreading over nodes is a rule here, and a wish in the base.
  - target: { kind: StatefulSet|Deployment, labelSelector: "app.kubernetes.io/name in (memcached, router, invalidator)" }
    patch: |-
      - { op: replace, path: /spec/template/spec/topologySpreadConstraints/0/whenUnsatisfiable, value: DoNotSchedule }
