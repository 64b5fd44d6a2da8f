# One leads and one stands by. Leadership and checkpoints are in Redis, so they need no volume.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: invalidator
  labels: { app.kubernetes.io/name: invalidator }
spec:
  replicas: 2
  minReadySeconds: 15
  selector:
    matchLabels: { app.kubernetes.io/name: invalidator }
  template:
    metadata:
      labels: { app.kubernetes.io/name: invalidator }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, runAsUser: 10001, runAsGroup: 10001, seccompProfile: { type: RuntimeDefault } }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: invalidator }
      containers:
        - name: invalidator
          image: lookaside/invalidator
          args: [--config=/etc/lookaside/invalidator.yml, --admin-address=0.0.0.0, --admin-port=5090]
          env:
            - name: DB_PASSWORD
              valueFrom: { secretKeyRef: { name: lookaside, key: mysql-cdc } }
            - name: LOOKASIDE_ADMIN_TOKEN
              valueFrom: { secretKeyRef: { name: lookaside, key: admin-token } }
          ports: [{ name: admin, containerPort: 5090 }]
          startupProbe: { httpGet: { path: /actuator/health/liveness, port: admin }, periodSeconds: 2, failureThreshold: 150 }
          # The readiness endpoint is up only on the leader. A standby that is never ready would block every rollout.
          readinessProbe: { httpGet: { path: /actuator/health/liveness, port: admin }, periodSeconds: 5, timeoutSeconds: 3 }
          livenessProbe: { httpGet: { path: /actuator/health/liveness, port: admin }, timeoutSeconds: 5, failureThreshold: 6 }
          resources:
            requests: { cpu: 100m, memory: 768Mi }
            limits: { memory: 768Mi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            - { name: config, mountPath: /etc/lookaside, readOnly: true }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: config, configMap: { name: invalidator } }
        - { name: tmp, emptyDir: {} }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: invalidator
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: invalidator }
