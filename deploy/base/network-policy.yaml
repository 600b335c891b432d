apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: kidori
spec:
  podSelector:
    matchLabels: { app.kubernetes.io/name: kidori }
  # With no egress rule, the server reaches nothing.
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector:
            matchLabels: { kidori-client: "true" }
        - namespaceSelector:
            matchLabels: { kidori-client: "true" }
      ports:
        - { port: grpc }
    - from:
        - namespaceSelector:
            matchLabels: { kubernetes.io/metadata.name: monitoring }
      ports:
        - { port: metrics }
