# kubectl create secret generic simdsrv --from-literal=password=...
# kubectl apply -f deploy/kubernetes
apiVersion: v1
kind: Service
metadata:
  name: simdsrv
  labels: {app: simdsrv}
spec:
  clusterIP: None
  selector: {app: simdsrv}
  ports:
    - {name: postgres, port: 5432, targetPort: postgres}
    - {name: metrics, port: 9433, targetPort: metrics}
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: simdsrv
spec:
  serviceName: simdsrv
  # Pods share nothing: further ones are shards (simdsrv-1.simdsrv, ...), not replicas.
  replicas: 1
  selector:
    matchLabels: {app: simdsrv}
  template:
    metadata:
      labels: {app: simdsrv}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9433"}
    spec:
      automountServiceAccountToken: false
      # Links would set variables that start with SIMDSRV_, as the server's own do.
      enableServiceLinks: false
      terminationGracePeriodSeconds: 120
      securityContext:
        runAsNonRoot: true
        fsGroup: 65532
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: simdsrv
          # Build the Dockerfile, push it where the cluster can pull it, and name it here.
          image: simdsrv
          imagePullPolicy: IfNotPresent
          args: [--log-format=json, --slow-query-time=1s]
          env:
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: {name: simdsrv, key: password}
          ports:
            - {name: postgres, containerPort: 5432}
            - {name: metrics, containerPort: 9433}
          # The server takes its threads and its memory limit from these limits.
          resources:
            requests: {cpu: "4", memory: 8Gi}
            limits: {cpu: "4", memory: 8Gi}
          # /healthz answers during recovery, so a long one is not cut short.
          livenessProbe:
            httpGet: {path: /healthz, port: metrics}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: metrics}
            periodSeconds: 5
            timeoutSeconds: 5
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /var/lib/simdsrv}
  volumeClaimTemplates:
    - metadata: {name: data}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
