ARG BASE=python:3.11-slim
FROM ${BASE} AS build
WORKDIR /source
COPY pyproject.toml constraints.txt README.md ./
COPY wishart_dash wishart_dash
RUN python3 -m venv /opt/wishart-dash \
    && /opt/wishart-dash/bin/pip install --no-cache-dir -c constraints.txt .

FROM ${BASE}
COPY --from=build /opt/wishart-dash /opt/wishart-dash
RUN useradd --uid 10001 --create-home wishart
USER 10001
ENV PATH=/opt/wishart-dash/bin:$PATH \
    WISHART_DASH_ADDRESS=0.0.0.0 \
    WISHART_DASH_PORT=5006 \
    WISHART_DASH_BROWSER=false
EXPOSE 5006
HEALTHCHECK --start-period=20s CMD ["python3", "-c", "import os, urllib.request as u; u.urlopen('http://127.0.0.1:%s/liveness' % os.environ['WISHART_DASH_PORT'])"]
ENTRYPOINT ["wishart-dash"]
