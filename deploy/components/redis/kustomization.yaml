apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
resources:
  - valkey.yaml
  - network-policies.yaml
patches:
  - patch: |-
      apiVersion: apps/v1
      kind: Deployment
      metadata:
        name: kidori
      spec:
        template:
          spec:
            containers:
              - name: kidori
                env:
                  - name: REDIS_PASSWORD
                    valueFrom:
                      secretKeyRef: { name: kidori-redis, key: password }
                  - { name: KIDORI_REDIS_URL, value: "redis://:$(REDIS_PASSWORD)@kidori-redis:6379" }
