# The Kubernetes demo sets up its MySQL with the same files.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
configMapGenerator:
  - { name: mysql, files: [master.sh, sql] }
