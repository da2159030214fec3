# Three silos and a gateway. Make these first, in the same namespace:
#   Secret fleettwin          STORAGE (a connection string), BROKER (HOST:PORT), BROKER_PASSWORD
#   Secret fleettwin-keys     keys.json, from `fleettwin keys add`
#   Secret fleettwin-cluster  tls.crt, tls.key and ca.crt, for TLS between silos
#   Secret fleettwin-https    tls.crt and tls.key, for the API and the dashboard
apiVersion: v1
kind: ConfigMap
metadata:
  name: fleettwin
data:
  config.json: |
    {
      "http": "0.0.0.0:8443",
      "tls": { "certificateFile": "/etc/fleettwin/https/tls.crt", "keyFile": "/etc/fleettwin/https/tls.key" },
      "access": { "keysFile": "/etc/fleettwin/keys/keys.json" },
      "broker": { "address": "${BROKER}", "tls": true, "username": "fleettwin", "password": "${BROKER_PASSWORD}" },
      "cluster": {
        "storage": { "connectionString": "${STORAGE}" },
        "address": "${POD_IP}",
        "tls": { "certificateFile": "/etc/fleettwin/cluster/tls.crt", "keyFile": "/etc/fleettwin/cluster/tls.key", "caFile": "/etc/fleettwin/cluster/ca.crt" }
      },
      "logFormat": "json"
    }
---
apiVersion: v1
kind: List
items:
  - apiVersion: apps/v1
    kind: Deployment
    metadata:
      name: fleettwin-silo
    spec:
      replicas: 3
      selector:
        matchLabels: { app: fleettwin, role: silo }
      template:
        metadata:
          labels: { app: fleettwin, role: silo }
        spec: &pod
          terminationGracePeriodSeconds: 90
          automountServiceAccountToken: false
          containers:
            - &container
              name: fleettwin
              image: fleettwin
              args: [serve, --config, /etc/fleettwin/config/config.json]
              envFrom:
                - secretRef: { name: fleettwin }
              env:
                - name: POD_IP
                  valueFrom:
                    fieldRef: { fieldPath: status.podIP }
              ports:
                - { name: https, containerPort: 8443 }
              startupProbe:
                httpGet: { path: /livez, port: https, scheme: HTTPS }
                failureThreshold: 60
              livenessProbe:
                httpGet: { path: /livez, port: https, scheme: HTTPS }
                timeoutSeconds: 5
              readinessProbe:
                httpGet: { path: /healthz, port: https, scheme: HTTPS }
                timeoutSeconds: 5
              resources:
                requests: { cpu: "1", memory: 1Gi }
                limits: { memory: 4Gi }
              securityContext:
                runAsNonRoot: true
                allowPrivilegeEscalation: false
                capabilities: { drop: [ALL] }
              volumeMounts:
                - { name: config, mountPath: /etc/fleettwin/config }
                - { name: keys, mountPath: /etc/fleettwin/keys }
                - { name: cluster, mountPath: /etc/fleettwin/cluster }
                - { name: https, mountPath: /etc/fleettwin/https }
          volumes:
            - { name: config, configMap: { name: fleettwin } }
            - { name: keys, secret: { secretName: fleettwin-keys } }
            - { name: cluster, secret: { secretName: fleettwin-cluster } }
            - { name: https, secret: { secretName: fleettwin-https } }
  - apiVersion: apps/v1
    kind: Deployment
    metadata:
      name: fleettwin-gateway
    spec:
      # One gateway owns one session at the broker. For more, add a Deployment with other broker.topics.
      replicas: 1
      strategy: { type: Recreate }
      selector:
        matchLabels: { app: fleettwin, role: gateway }
      template:
        metadata:
          labels: { app: fleettwin, role: gateway }
        spec:
          <<: *pod
          containers:
            - <<: *container
              args: [ingest, --config, /etc/fleettwin/config/config.json, --http, "0.0.0.0:8443"]
---
apiVersion: v1
kind: Service
metadata:
  name: fleettwin
spec:
  selector: { app: fleettwin, role: silo }
  # A dashboard's session and its sign-in live on one silo.
  sessionAffinity: ClientIP
  ports:
    - { name: https, port: 443, targetPort: https }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: fleettwin-silo
spec:
  maxUnavailable: 1
  selector:
    matchLabels: { app: fleettwin, role: silo }
