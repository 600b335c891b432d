# One replica and no disk: losing it only costs solving again.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: kidori-redis
spec:
  replicas: 1
  selector:
    matchLabels: { app.kubernetes.io/name: kidori-redis }
  template:
    metadata:
      labels: { app.kubernetes.io/name: kidori-redis }
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: valkey
          image: valkey/valkey:8.1-alpine
          command: [valkey-server]
          args: [--save, "", --maxmemory, 512mb, --maxmemory-policy, allkeys-lru, --requirepass, $(PASSWORD)]
          env:
            - name: PASSWORD
              valueFrom:
                secretKeyRef: { name: kidori-redis, key: password }
          ports:
            - { name: redis, containerPort: 6379 }
          readinessProbe:
            tcpSocket: { port: redis }
          resources:
            requests: { cpu: 100m, memory: 768Mi }
            limits: { memory: 768Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
---
apiVersion: v1
kind: Service
metadata:
  name: kidori-redis
spec:
  selector: { app.kubernetes.io/name: kidori-redis }
  ports:
    - { name: redis, port: 6379, targetPort: redis }
