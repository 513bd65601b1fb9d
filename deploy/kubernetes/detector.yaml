# One for the cluster: judges the agents' digests, logs the topics and serves the live page.
apiVersion: v1
kind: ConfigMap
metadata:
  name: detector
  namespace: logtopics
data:
  config.yaml: |
    receivers:
      otlp:
        protocols:
          http:
            endpoint: "[${env:POD_IP}]:4318"

    processors:
      memory_limiter:
        check_interval: 1s
        limit_mib: 900
      # The debug exporter escapes nothing, so attributes that quote the logs are kept out of the pod's log.
      transform/brief:
        log_statements:
          - keep_keys(log.attributes, ["logtopics.state", "logtopics.id", "logtopics.fingerprint"])

    connectors:
      log_topics:
        storage: file_storage

    exporters:
      debug:
        verbosity: normal
        use_internal_logger: false

    extensions:
      file_storage:
        directory: /var/lib/logtopics
      log_topics:
        endpoint: localhost:55690 # for kubectl port-forward alone

    service:
      extensions: [file_storage, log_topics]
      pipelines:
        logs:
          receivers: [otlp]
          processors: [memory_limiter]
          exporters: [log_topics]
        logs/printed:
          receivers: [log_topics]
          processors: [transform/brief]
          exporters: [debug]
---
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: detector
  namespace: logtopics
spec:
  replicas: 1 # more would each get a share of the digests
  serviceName: detector
  selector:
    matchLabels:
      app.kubernetes.io/name: logtopics-detector
  template:
    metadata:
      labels:
        app.kubernetes.io/name: logtopics-detector
    spec:
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 90 # saving the state may take a minute
      nodeSelector:
        kubernetes.io/os: linux
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: detector
          image: localhost/logtopics:dev
          args: [--config=/etc/logtopics/config.yaml]
          env:
            - name: POD_IP
              valueFrom:
                fieldRef:
                  fieldPath: status.podIP
            - name: GOMEMLIMIT
              value: 700MiB
          envFrom:
            - secretRef: {name: detector, optional: true} # for a webhook's URL
          ports:
            - {name: otlp-http, containerPort: 4318}
          readinessProbe:
            tcpSocket: {port: otlp-http}
          resources:
            requests: {cpu: 200m, memory: 512Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: config, mountPath: /etc/logtopics, readOnly: true}
            - {name: state, mountPath: /var/lib/logtopics}
      volumes:
        - name: config
          configMap:
            name: detector
  volumeClaimTemplates:
    - metadata:
        name: state
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 2Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: detector
  namespace: logtopics
spec:
  selector:
    app.kubernetes.io/name: logtopics-detector
  ports:
    - {name: otlp-http, port: 4318, targetPort: otlp-http}
---
# The receiver asks for no credentials, so only the agents may reach it.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: detector
  namespace: logtopics
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: logtopics-detector
  policyTypes: [Ingress]
  ingress:
    - from:
        - podSelector:
            matchLabels:
              app.kubernetes.io/name: logtopics-agent
      ports:
        - port: otlp-http
