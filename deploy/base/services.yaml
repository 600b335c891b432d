# One address, for grpcurl and other short-lived clients. It spreads connections, not calls.
apiVersion: v1
kind: Service
metadata:
  name: kidori
spec:
  selector: { app.kubernetes.io/name: kidori }
  ports:
    - { name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc }
---
# Every replica's address, so that a round_robin client spreads each call.
apiVersion: v1
kind: Service
metadata:
  name: kidori-replicas
spec:
  clusterIP: None
  selector: { app.kubernetes.io/name: kidori }
  ports:
    - { name: grpc, port: 50051, targetPort: grpc, appProtocol: grpc }
    - { name: metrics, port: 9090, targetPort: metrics }
