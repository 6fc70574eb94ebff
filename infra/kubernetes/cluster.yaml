# For the Dask operator. The secret alm-store holds the AWS_* variables of your object store.
# Push the image of infra/Dockerfile to your own registry, and write its name in place of registry.example.
# A scheduler runs any code that it is sent, so only pods labelled app=canton-alm may reach these.
apiVersion: kubernetes.dask.org/v1
kind: DaskCluster
metadata:
  name: alm
  labels: {app: canton-alm}
spec:
  scheduler:
    spec:
      containers:
        - name: scheduler
          image: registry.example/canton-alm:0.1.0
          args: [dask, scheduler]
          ports:
            - {name: tcp-comm, containerPort: 8786}
            - {name: http-dashboard, containerPort: 8787}
    service:
      type: ClusterIP
      selector: {dask.org/cluster-name: alm, dask.org/component: scheduler}
      ports:
        - {name: tcp-comm, port: 8786, targetPort: tcp-comm}
        - {name: http-dashboard, port: 8787, targetPort: http-dashboard}
  worker:
    replicas: 4
    spec:
      containers:
        - name: worker
          image: registry.example/canton-alm:0.1.0
          args: [dask, worker, --name, $(DASK_WORKER_NAME), --nthreads, "1", --memory-limit, 2GiB]
          envFrom: [{secretRef: {name: alm-store}}]
          resources: {requests: {cpu: "1", memory: 2Gi}, limits: {memory: 2Gi}}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: alm
spec:
  podSelector: {matchLabels: {dask.org/cluster-name: alm}}
  ingress:
    - from:
        - podSelector: {matchLabels: {app: canton-alm}}
        - podSelector: {matchLabels: {dask.org/cluster-name: alm}}
        - namespaceSelector: {matchLabels: {kubernetes.io/metadata.name: dask-operator}}
