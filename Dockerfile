ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
WORKDIR /source
COPY . .
RUN python3 -m venv /opt/tourwright \
    && /opt/tourwright/bin/pip install --no-cache-dir --constraint constraints.txt .

FROM ${BASE}
# Kernels are compiled for any processor of this architecture, or the image would have to compile
# again on a machine unlike the one that built it.
ENV PATH=/opt/tourwright/bin:$PATH \
    NUMBA_CACHE_DIR=/opt/tourwright/kernels \
    NUMBA_CPU_NAME=generic \
    XDG_CACHE_HOME=/data/cache \
    TOURWRIGHT_DATABASE_URL=sqlite:////data/jobs.sqlite
COPY --from=build /opt/tourwright /opt/tourwright
RUN python -c "from app.solver import warm_up; warm_up()" \
    && chmod -R a+rX /opt/tourwright/kernels \
    && useradd --no-log-init --uid 10001 --home-dir /data tourwright \
    && install -d -o tourwright -g tourwright /data

USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --interval=10s --timeout=5s --start-period=30s \
    CMD ["python", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/readyz'); exit(c.getresponse().status != 200)"]
ENTRYPOINT ["tourwright"]
CMD ["serve", "--host", "0.0.0.0"]
