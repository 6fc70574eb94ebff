# Set STORE_USER, STORE_PASSWORD, STORE_IMAGE (a MinIO image) and CASES (the absolute path of your cases), then:
#   docker compose up
#   docker compose run client alm close cases/my-fund --out s3://runs/q4 --scheduler tcp://scheduler:8786
# Ports are published on loopback only.
x-alm: &alm
  image: canton-alm:0.1.0
  build: {context: ../.., dockerfile: infra/Dockerfile}
  environment:
    AWS_ACCESS_KEY_ID: ${STORE_USER:?choose a user}
    AWS_SECRET_ACCESS_KEY: ${STORE_PASSWORD:?choose a password}
    AWS_ENDPOINT_URL: http://store:9000
    AWS_EC2_METADATA_DISABLED: "true"
    PREFECT_API_URL: http://prefect:4200/api

services:
  prefect:
    <<: *alm
    command: prefect server start --host 0.0.0.0
    environment: {PREFECT_SERVER_UI_API_URL: "http://127.0.0.1:4200/api"}
    ports: ["127.0.0.1:4200:4200"]
    volumes: ["prefect:/home/alm/.prefect"]
  scheduler:
    <<: *alm
    command: dask scheduler --no-dashboard
  worker:
    <<: *alm
    command: dask worker tcp://scheduler:8786 --nthreads 1 --no-dashboard
    deploy: {replicas: 2}
  client:
    <<: *alm
    profiles: [client]
    volumes: ["${CASES:?name the folder of your cases}:/home/alm/cases:ro"]
    depends_on: {bucket: {condition: service_completed_successfully}}
  bucket:
    <<: *alm
    command: [python, -c, "import s3fs; s3 = s3fs.S3FileSystem(); s3.exists('runs') or s3.mkdir('runs')"]
    depends_on: [store]
    restart: on-failure:5
  store:
    image: ${STORE_IMAGE:?name a MinIO image}
    command: server /data
    environment:
      MINIO_ROOT_USER: ${STORE_USER:?choose a user}
      MINIO_ROOT_PASSWORD: ${STORE_PASSWORD:?choose a password}
    ports: ["127.0.0.1:9000:9000"]
    volumes: ["runs:/data"]

volumes:
  prefect:
  runs:
