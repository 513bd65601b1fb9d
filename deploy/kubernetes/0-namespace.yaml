# kubectl applies a directory in the order of its names, and this must come first.
apiVersion: v1
kind: Namespace
metadata:
  name: logtopics
  labels:
    pod-security.kubernetes.io/enforce: privileged # the stricter levels forbid the agent's hostPath
