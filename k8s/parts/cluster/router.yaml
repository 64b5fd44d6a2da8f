apiVersion: v1
kind: Service
metadata:
  name: router
spec:
  # Clients name every router, and fail over by themselves.
  clusterIP: None
  selector: { app.kubernetes.io/name: router }
  ports:
    - { name: cache, port: 5000, targetPort: cache }
    - { name: admin, port: 5001, targetPort: admin }
---
# A StatefulSet, because the spool holds deletes that were acknowledged, and must come back with its router.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: router
  labels: { app.kubernetes.io/name: router }
spec:
  serviceName: router
  replicas: 2
  podManagementPolicy: Parallel
  selector:
    matchLabels: { app.kubernetes.io/name: router }
  template:
    metadata:
      labels: { app.kubernetes.io/name: router, lookaside.dev/router: "true" }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: { type: RuntimeDefault }
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: { app.kubernetes.io/name: router }
      containers:
        - name: router
          image: lookaside/router
          args:
            - --config=file:/etc/lookaside/router.json
            - --route-prefix=/$(REGION)/$(CLUSTER)/
            - --async-dir=/var/lib/lookaside/spool
            - --listen-addresses=0.0.0.0
            - --port=5000
            - --admin-port=5001
            - --shutdown-grace=5000
          env:
            - name: REGION
              valueFrom: { fieldRef: { fieldPath: "metadata.labels['lookaside.dev/region']" } }
            - name: CLUSTER
              valueFrom: { fieldRef: { fieldPath: "metadata.labels['lookaside.dev/cluster']" } }
            - name: LOOKASIDE_ADMIN_TOKEN
              valueFrom: { secretKeyRef: { name: lookaside, key: admin-token } }
          ports:
            - { name: cache, containerPort: 5000 }
            - { name: admin, containerPort: 5001 }
          startupProbe: { httpGet: { path: /actuator/health/liveness, port: admin }, periodSeconds: 2, failureThreshold: 150 }
          readinessProbe: { httpGet: { path: /actuator/health/readiness, port: admin }, periodSeconds: 5, timeoutSeconds: 3 }
          livenessProbe: { httpGet: { path: /actuator/health/liveness, port: admin }, timeoutSeconds: 5, failureThreshold: 6 }
          resources:
            requests: { cpu: 100m, memory: 512Mi }
            limits: { memory: 512Mi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            # With a subPath, a change to the ConfigMap would never arrive.
            - { name: config, mountPath: /etc/lookaside, readOnly: true }
            - { name: spool, mountPath: /var/lib/lookaside }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: config, configMap: { name: router } }
        - { name: tmp, emptyDir: {} }
  volumeClaimTemplates:
    - metadata: { name: spool }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 1Gi } }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: router
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: router }
