# Anyone who reaches the site can change its data, so no policy lets traffic in. Use `kubectl port-forward`.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: frontend
spec:
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: frontend }
  template:
    metadata:
      labels: { app.kubernetes.io/name: frontend }
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext: { runAsNonRoot: true, runAsUser: 10001, runAsGroup: 10001, seccompProfile: { type: RuntimeDefault } }
      containers:
        - name: frontend
          image: lookaside/frontend
          args:
            - --region=$(REGION)
            - --cluster=$(CLUSTER)
            - --router=$(ROUTERS)
            - --database=jdbc:mysql://mysql-0.mysql:3306/app
            - --database-user=app
            - --listen-address=0.0.0.0
            - --port=8080
            - --admin-port=8081
          env:
            - name: REGION
              valueFrom: { fieldRef: { fieldPath: "metadata.labels['lookaside.dev/region']" } }
            - name: CLUSTER
              valueFrom: { fieldRef: { fieldPath: "metadata.labels['lookaside.dev/cluster']" } }
            - name: ROUTERS
              value: router-$(CLUSTER)-0.router-$(CLUSTER):5000,router-$(CLUSTER)-1.router-$(CLUSTER):5000
            - name: DB_PASSWORD
              valueFrom: { secretKeyRef: { name: lookaside, key: mysql-app } }
          ports:
            - { name: http, containerPort: 8080 }
            - { name: admin, containerPort: 8081 }
          startupProbe: { httpGet: { path: /actuator/health/liveness, port: admin }, periodSeconds: 2, failureThreshold: 150 }
          readinessProbe: { httpGet: { path: /actuator/health/readiness, port: admin }, periodSeconds: 5, timeoutSeconds: 3 }
          livenessProbe: { httpGet: { path: /actuator/health/liveness, port: admin }, timeoutSeconds: 5, failureThreshold: 6 }
          resources:
            requests: { cpu: 100m, memory: 768Mi }
            limits: { memory: 768Mi }
          securityContext: { allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: { drop: [ALL] } }
          volumeMounts: [{ name: tmp, mountPath: /tmp }]
      volumes: [{ name: tmp, emptyDir: {} }]
