apiVersion: v1
kind: Namespace
metadata:
  name: lookaside
  labels: { pod-security.kubernetes.io/enforce: restricted }
