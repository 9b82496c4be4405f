# From the repository's root: docker build -f examples/notes/Dockerfile -t notes .
FROM denoland/deno:2.9.11 AS build
WORKDIR /src
COPY . .
RUN deno bundle --output /notes.js examples/notes/main.ts

FROM denoland/deno:2.9.11
COPY --from=build /notes.js /app/notes.js
RUN mkdir /data && chown deno /data
USER deno
VOLUME /data
ENV PORT=8080 DATABASE_URL=/data/notes.db
EXPOSE 8080
CMD ["run", "--allow-net", "--allow-env", "--allow-read=/data", "--allow-write=/data", "/app/notes.js"]
