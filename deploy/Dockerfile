# From the top of the checkout: docker build --file deploy/Dockerfile --tag fund-custody .
FROM python:3.11-slim-bookworm AS build
WORKDIR /source
COPY . .
RUN python3 -m venv /opt/custody \
    && /opt/custody/bin/pip wheel --no-cache-dir --no-deps --wheel-dir dist . \
    && /opt/custody/bin/pip install --no-cache-dir --constraint constraints.txt dist/*.whl

FROM python:3.11-slim-bookworm
# Pango sets PDFs.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends libpango-1.0-0 libpangoft2-1.0-0 \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /var/lib/custody --shell /usr/sbin/nologin custody \
    && install --directory --owner custody --group custody --mode 700 /var/lib/custody /var/lib/custody-backups
COPY --from=build /opt/custody /opt/custody
ENV PATH=/opt/custody/bin:$PATH LANG=C.UTF-8 CUSTODY_HOME=/var/lib/custody XDG_CACHE_HOME=/tmp WEB_CONCURRENCY=4
USER 10001:10001
WORKDIR /
EXPOSE 8000
HEALTHCHECK --interval=30s --timeout=10s --start-period=60s \
    CMD ["python3", "-c", "import http.client as h; c = h.HTTPConnection('127.0.0.1', 8000); c.request('GET', '/readyz'); raise SystemExit(c.getresponse().status != 200)"]
# Gunicorn neither makes the keys nor migrates: run `custody migrate` first.
CMD ["gunicorn", "custody.wsgi", "--bind", "0.0.0.0:8000", "--threads", "4", "--timeout", "300", "--preload", "--no-control-socket"]
