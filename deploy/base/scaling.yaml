apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: kidori
spec:
  scaleTargetRef: { apiVersion: apps/v1, kind: Deployment, name: kidori }
  minReplicas: 2
  maxReplicas: 8
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: { type: Utilization, averageUtilization: 60 }
  behavior:
    # Removing a replica cuts its solves short.
    scaleDown: { stabilizationWindowSeconds: 600 }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: kidori
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app.kubernetes.io/name: kidori }
