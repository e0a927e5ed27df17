# Untested: no image has been built from this file. Its context is the repository's root.
FROM python:3.11-slim-bookworm

# For `backup` and `restore`. It is version 15, like the server in compose.yaml.
RUN apt-get update \
    && apt-get install -y --no-install-recommends postgresql-client \
    && rm -rf /var/lib/apt/lists/*

COPY . /src
RUN pip install --no-cache-dir --constraint /src/requirements/run.txt /src \
    && useradd --system --create-home tradepost

USER tradepost
WORKDIR /home/tradepost
EXPOSE 8000
ENTRYPOINT ["tradepost"]
CMD ["serve", "--only", "web", "--host", "0.0.0.0"]
