# One pool. Whoever uses it gives it a name suffix and the label lookaside.dev/pool.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [memcached.yaml]
