# The same OSRM that the tests run against.
ARG BASE=python:3.12-slim-bookworm

FROM ${BASE}
COPY requirements.txt serve /opt/osrm/
RUN pip install --no-cache-dir --no-deps --target /opt/osrm --requirement /opt/osrm/requirements.txt \
    && useradd --no-log-init --uid 10001 osrm \
    && install -d -o osrm -g osrm /maps
ENV PATH=/opt/osrm/osrm/bin:$PATH

USER 10001
VOLUME /maps
EXPOSE 5000
ENTRYPOINT ["/opt/osrm/serve"]
