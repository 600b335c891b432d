apiVersion: kustomize.config.k8s.io/v1alpha1
kind: Component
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
                  - { name: KIDORI_TLS_CERT, value: /etc/kidori/tls/tls.crt }
                  - { name: KIDORI_TLS_KEY, value: /etc/kidori/tls/tls.key }
                volumeMounts:
                  - { name: tls, mountPath: /etc/kidori/tls, readOnly: true }
            volumes:
              - name: tls
                secret: { secretName: kidori-tls, defaultMode: 0440 }
