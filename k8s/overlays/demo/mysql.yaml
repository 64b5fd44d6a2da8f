apiVersion: v1
kind: Service
metadata:
  name: mysql
spec:
  clusterIP: None
  selector: { app.kubernetes.io/name: mysql }
  ports: [{ name: mysql, port: 3306, targetPort: mysql }]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: mysql
spec:
  serviceName: mysql
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: mysql }
  template:
    metadata:
      labels: { app.kubernetes.io/name: mysql }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: mysql
          image: mysql:8.4.11
          args:
            - --gtid-mode=ON
            - --enforce-gtid-consistency=ON
            - --binlog-rows-query-log-events=ON
            - --performance-schema=OFF
          env:
            - { name: MYSQL_ROOT_PASSWORD_FILE, value: /secrets/mysql-root }
            - { name: MYSQL_INITDB_SKIP_TZINFO, value: "1" }
          ports: [{ name: mysql, containerPort: 3306 }]
          # The port opens only when the first-start scripts have run.
          startupProbe: { tcpSocket: { port: mysql }, periodSeconds: 5, failureThreshold: 120 }
          readinessProbe: { exec: { command: [sql, SELECT 1] }, timeoutSeconds: 5 }
          livenessProbe: { exec: { command: [sql, SELECT 1] }, timeoutSeconds: 10, failureThreshold: 6 }
          resources:
            requests: { cpu: 100m, memory: 768Mi }
            limits: { memory: 768Mi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts:
            # A subfolder, because MySQL initialises only an empty one.
            - { name: data, mountPath: /var/lib/mysql, subPath: mysql }
            - { name: files, mountPath: /docker-entrypoint-initdb.d/master.sh, subPath: master.sh }
            - { name: files, mountPath: /usr/local/bin/sql, subPath: sql }
            - { name: secrets, mountPath: /secrets, readOnly: true }
            - { name: run, mountPath: /var/run/mysqld }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: files, configMap: { name: mysql, defaultMode: 365 } } # r-xr-xr-x
        - { name: secrets, secret: { secretName: lookaside } }
        - { name: run, emptyDir: {} }
        - { name: tmp, emptyDir: {} }
  volumeClaimTemplates:
    - metadata: { name: data }
      spec:
        accessModes: [ReadWriteOnce]
        resources: { requests: { storage: 5Gi } }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: mysql
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: mysql }
  ingress:
    - from:
        - podSelector: { matchLabels: { app.kubernetes.io/name: frontend } }
        - podSelector: { matchLabels: { app.kubernetes.io/name: invalidator } }
      ports: [{ port: mysql }]
