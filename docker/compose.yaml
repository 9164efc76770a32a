# A testbed: a controller with emulated devices, live traffic and link failures, at
# http://localhost:8480/.
#     docker compose -f docker/compose.yaml up --build
x-common: &common
  build: {context: .., dockerfile: docker/Dockerfile}
  volumes: [state:/var/lib/lightpath]
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges:true]

services:
  # Its devices listen on 127.0.0.1, so the controller joins its network namespace, and the
  # controller's port is published here.
  lab:
    <<: *common
    entrypoint: [lightpath-lab, --dir, /var/lib/lightpath/lab]
    command: [--network, germany, --family, mixed, --ports, "48"]
    # No users and no TLS, so the port is published on the host's loopback only.
    ports: ["127.0.0.1:8480:8480"]
    healthcheck:
      test: [CMD, test, -f, /var/lib/lightpath/lab/devices.json]
      interval: 3s
      start_period: 60s
    restart: unless-stopped

  controller:
    <<: *common
    command: [--network, germany, --devices, /var/lib/lightpath/lab/devices.json,
              --http, "0.0.0.0:8480", --insecure]
    network_mode: service:lab
    depends_on:
      lab: {condition: service_healthy}
    restart: unless-stopped

  traffic:
    <<: *common
    entrypoint: [bash, -c]
    command:
      - >-
        exec lightpath replay --speed 1 <(lightpath trace --load 200 --requests 1000000000
        --mean-holding 60 --mtbf 3000 --mttr 20)
    network_mode: none
    depends_on:
      controller: {condition: service_healthy}

volumes:
  state:
