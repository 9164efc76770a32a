# A testbed: a controller with live traffic and link failures, at http://localhost:8480/.
#     docker compose -f docker/compose.yaml up --build
x-common: &common
  build: {context: .., dockerfile: docker/Dockerfile}
  volumes: [state:/var/lib/lightpath]
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges:true]

services:
  controller:
    <<: *common
    # No users and no TLS, so the port is published on the host's loopback only.
    command: [--network, germany, --http, "0.0.0.0:8480", --insecure]
    ports: ["127.0.0.1:8480:8480"]
    restart: unless-stopped

  traffic:
    <<: *common
    entrypoint: [bash, -c]
    command:
      - >-
        exec lightpath replay --speed 1 <(lightpath trace --load 700 --requests 1000000000
        --mean-holding 60 --mtbf 3000 --mttr 20)
    network_mode: none
    depends_on:
      controller: {condition: service_healthy}

volumes:
  state:
