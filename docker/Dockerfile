# Build it from the top of the source tree: docker build -f docker/Dockerfile -t lightpathd .
ARG BASE=debian:12-slim

FROM ${BASE} AS build
WORKDIR /source
COPY scripts/setup scripts/
RUN scripts/setup build
COPY . .
RUN scripts/build build -DBUILD_TESTING=OFF && cmake --install build --prefix /image --strip \
    && cd /image && rm -r include lib/*.a lib/liblightpath.so* lib/lightpath/planners lib/pkgconfig lib/sys* \
        share/bash-completion share/doc share/man

# For cluster.yaml.
FROM ${BASE} AS etcd
RUN apt-get update -qq && apt-get install -qq --no-install-recommends etcd-server \
    && apt-get clean && rm -r /var/lib/apt/lists/*
USER etcd
VOLUME /var/lib/etcd
ENTRYPOINT ["etcd"]

FROM ${BASE}
RUN apt-get update -qq && apt-get install -qq --no-install-recommends libcsv3 libevent-2.1-7 \
        libevent-openssl-2.1-7 libjansson4 libprotobuf-c1 libsqlite3-0 libxml2 libyang2 \
        libolecf1 libssh-4 libzip4 libpython3.11 python3 python3-numpy python3-paramiko python3-protobuf \
    && apt-get clean && rm -r /var/lib/apt/lists/* \
    && useradd --uid 8480 --user-group --home-dir /var/lib/lightpath lightpath \
    && install -d -o lightpath -g lightpath /var/lib/lightpath
COPY --from=build /image /usr/local
USER 8480:8480
ENV XDG_STATE_HOME=/var/lib LIGHTPATH_SOCKET=/var/lib/lightpath/lightpathd.sock
VOLUME /var/lib/lightpath
EXPOSE 8480
HEALTHCHECK --interval=10s --timeout=5s CMD ["lightpath", "status"]
ENTRYPOINT ["lightpathd"]
