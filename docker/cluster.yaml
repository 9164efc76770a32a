# A cluster for trying out: three daemons on three members of etcd, with their pages at
# http://localhost:8481/ to :8483. There are no users and no TLS, so nothing is published beyond the
# host's loopback. Each daemon has the same port inside and outside, so that redirects work.
#     docker compose -f docker/cluster.yaml up --build
#     docker compose -f docker/cluster.yaml exec a lightpath cluster
#     docker compose -f docker/cluster.yaml kill a
x-common: &common
  read_only: true
  cap_drop: [ALL]
  security_opt: [no-new-privileges:true]
  restart: unless-stopped

x-etcd: &etcd
  <<: *common
  build: {context: .., dockerfile: docker/Dockerfile, target: etcd}
  environment:
    ETCD_DATA_DIR: /var/lib/etcd/data
    ETCD_LISTEN_CLIENT_URLS: http://0.0.0.0:2379
    ETCD_LISTEN_PEER_URLS: http://0.0.0.0:2380
    ETCD_INITIAL_CLUSTER: etcd1=http://etcd1:2380,etcd2=http://etcd2:2380,etcd3=http://etcd3:2380

x-daemon: &daemon
  <<: *common
  build: {context: .., dockerfile: docker/Dockerfile}
  entrypoint: [lightpathd, --cluster, trial, --insecure, --advertise, localhost,
               --etcd, "http://etcd1:2379,http://etcd2:2379,http://etcd3:2379"]
  depends_on: [etcd1, etcd2, etcd3]

services:
  etcd1:
    <<: *etcd
    command: [--name, etcd1, --advertise-client-urls, "http://etcd1:2379",
              --initial-advertise-peer-urls, "http://etcd1:2380"]
    volumes: [etcd1:/var/lib/etcd]
  etcd2:
    <<: *etcd
    command: [--name, etcd2, --advertise-client-urls, "http://etcd2:2379",
              --initial-advertise-peer-urls, "http://etcd2:2380"]
    volumes: [etcd2:/var/lib/etcd]
  etcd3:
    <<: *etcd
    command: [--name, etcd3, --advertise-client-urls, "http://etcd3:2379",
              --initial-advertise-peer-urls, "http://etcd3:2380"]
    volumes: [etcd3:/var/lib/etcd]

  a:
    <<: *daemon
    command: [--member, a, --http, "0.0.0.0:8481", --listen, "0.0.0.0:8491"]
    ports: ["127.0.0.1:8481:8481", "127.0.0.1:8491:8491"]
    volumes: [a:/var/lib/lightpath]
  b:
    <<: *daemon
    command: [--member, b, --http, "0.0.0.0:8482", --listen, "0.0.0.0:8492"]
    ports: ["127.0.0.1:8482:8482", "127.0.0.1:8492:8492"]
    volumes: [b:/var/lib/lightpath]
  c:
    <<: *daemon
    command: [--member, c, --http, "0.0.0.0:8483", --listen, "0.0.0.0:8493"]
    ports: ["127.0.0.1:8483:8483", "127.0.0.1:8493:8493"]
    volumes: [c:/var/lib/lightpath]

volumes: {etcd1: {}, etcd2: {}, etcd3: {}, a: {}, b: {}, c: {}}
