# One cluster. Whoever uses it gives it a name suffix, the label lookaside.dev/cluster and the ConfigMap router.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [main, gutter, router.yaml]
