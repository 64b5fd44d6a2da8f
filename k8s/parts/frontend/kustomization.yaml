# The demo site of one cluster. Whoever uses it gives it a name suffix and the label lookaside.dev/cluster.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [frontend.yaml]
