# The same Valhalla that the tests run against.
ARG BASE=python:3.12-slim-bookworm

FROM ${BASE}
COPY requirements.txt serve /opt/valhalla/
RUN pip install --no-cache-dir --no-deps --target /opt/valhalla --requirement /opt/valhalla/requirements.txt \
    && useradd --no-log-init --uid 10001 valhalla \
    && install -d -o valhalla -g valhalla /maps
ENV PATH=/opt/valhalla/valhalla/bin:$PATH

USER 10001
VOLUME /maps
EXPOSE 8002
# It answers once the map is prepared, which can take hours.
HEALTHCHECK --interval=5s --timeout=5s --start-period=24h \
    CMD ["python", "-c", "import socket; socket.create_connection(('127.0.0.1', 8002))"]
ENTRYPOINT ["/opt/valhalla/serve"]
