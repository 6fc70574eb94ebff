# From the root of the repository: docker build -f infra/Dockerfile -t canton-alm:0.1.0 .
FROM python:3.11-slim
WORKDIR /opt/canton-alm
COPY pyproject.toml constraints.txt README.md LICENSE ./
COPY alm alm
COPY flows flows
COPY configs configs
RUN pip install --no-cache-dir -c constraints.txt ".[s3]" && useradd --create-home alm
USER alm
WORKDIR /home/alm
# A volume that is mounted here takes the owner of this folder.
RUN mkdir .prefect
ENV DO_NOT_TRACK=1 PREFECT_SERVER_ANALYTICS_ENABLED=false PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY=false
CMD ["alm", "--help"]
