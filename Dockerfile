# docker build --build-arg VERSION=$(deploy/packages/version) -t simdsrv .
ARG BUILD_IMAGE=golang:1.26-bookworm
# The binary is static and needs no shell. For tools beside it, choose debian:bookworm-slim.
ARG RUNTIME_IMAGE=scratch

FROM ${BUILD_IMAGE} AS build
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .
ARG VERSION=devel
RUN deploy/packages/compile "$VERSION" /out/simdsrv && mkdir /out/empty

FROM ${RUNTIME_IMAGE}
COPY --from=build /out/simdsrv /usr/local/bin/simdsrv
COPY --from=build /out/empty /docker-entrypoint-initdb.d
COPY --from=build --chown=65532:65532 /out/empty /var/lib/simdsrv
# The data has a folder of its own, as a volume's root may hold lost+found.
ENV PATH=/usr/local/bin:/usr/bin:/bin \
    SIMDSRV_LISTEN=:5432 \
    SIMDSRV_METRICS_LISTEN=:9433 \
    SIMDSRV_DATA_DIR=/var/lib/simdsrv/data \
    SIMDSRV_INIT_DIR=/docker-entrypoint-initdb.d
USER 65532:65532
VOLUME /var/lib/simdsrv
EXPOSE 5432 9433
HEALTHCHECK --interval=5s --timeout=10s --start-period=10m CMD ["simdsrv", "health"]
ENTRYPOINT ["simdsrv"]
