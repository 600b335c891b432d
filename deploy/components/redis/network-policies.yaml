apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: kidori-redis
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: kidori-redis }
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: kidori }
      ports:
        - { port: 6379 }
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: kidori-to-redis
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: kidori }
  policyTypes: [Egress]
  egress:
    - to:
        - podSelector:
            matchLabels: { app.kubernetes.io/name: kidori-redis }
      ports:
        - { port: 6379 }
    - to:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: kube-system }
      ports:
        - { port: 53, protocol: UDP }
        - { port: 53, protocol: TCP }
