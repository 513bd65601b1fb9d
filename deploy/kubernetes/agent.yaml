# On each node: reads the pods' logs, and sends digests of them to the detector.
apiVersion: v1
kind: ConfigMap
metadata:
  name: agent
  namespace: logtopics
data:
  config.yaml: |
    receivers:
      file_log:
        include: [/var/log/pods/*/*/*.log]
        exclude: [/var/log/pods/logtopics_*/*/*.log] # the detector's log quotes its topics
        include_file_path: true
        preserve_trailing_whitespaces: true # the runtime may have split a long line after a space
        retry_on_failure:
          enabled: true
        operators:
          - type: container
          - type: add
            field: resource["k8s.node.name"]
            value: "${env:NODE_NAME}"

    processors:
      memory_limiter:
        check_interval: 1s
        limit_mib: 320

    connectors:
      log_topics:
        mode: digest
        memory_limit_mib: 64

    exporters:
      otlp_http:
        endpoint: http://detector.logtopics.svc:4318
        # Digests wait here, in their order, while the detector is away.
        sending_queue:
          num_consumers: 1
          sizer: bytes
          queue_size: 33554432
        retry_on_failure:
          max_elapsed_time: 0s

    service:
      pipelines:
        logs:
          receivers: [file_log]
          processors: [memory_limiter]
          exporters: [log_topics] # and the exporter to your log store, if this agent is to feed it
        logs/digests:
          receivers: [log_topics]
          exporters: [otlp_http]
---
apiVersion: apps/v1
kind: DaemonSet
metadata:
  name: agent
  namespace: logtopics
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: logtopics-agent
  template:
    metadata:
      labels:
        app.kubernetes.io/name: logtopics-agent
    spec:
      automountServiceAccountToken: false
      nodeSelector:
        kubernetes.io/os: linux
      tolerations:
        - operator: Exists
      securityContext:
        runAsNonRoot: true
        supplementalGroups: [0] # containerd lets root's group read the logs
        seccompProfile:
          type: RuntimeDefault
      containers:
        - name: agent
          image: localhost/logtopics:dev
          args: [--config=/etc/logtopics/config.yaml]
          env:
            - name: NODE_NAME
              valueFrom:
                fieldRef:
                  fieldPath: spec.nodeName
            - name: GOMEMLIMIT
              value: 240MiB
          resources:
            requests: {cpu: 50m, memory: 128Mi}
            limits: {memory: 384Mi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
          volumeMounts:
            - {name: config, mountPath: /etc/logtopics, readOnly: true}
            - {name: pod-logs, mountPath: /var/log/pods, readOnly: true}
      volumes:
        - name: config
          configMap:
            name: agent
        - name: pod-logs
          hostPath:
            path: /var/log/pods
            type: Directory
