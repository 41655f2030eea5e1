FROM node:24-bookworm-slim AS build
WORKDIR /app
COPY . .
RUN npm run build && infra/trim-modules.sh

FROM node:24-bookworm-slim
RUN apt-get update && apt-get install -y --no-install-recommends libopenblas0 python3 && rm -rf /var/lib/apt/lists/*
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/examples examples
COPY --from=build /app/infra infra
COPY --from=build /app/runtime/plugins/python runtime/plugins/python
COPY --from=build /app/services/control/store/database/migrations services/control/store/database/migrations
RUN install -d -o node -g node /data
USER node
ENV NODE_ENV=production HALOCLINE_DATA=/data
ENTRYPOINT ["node", "dist/bundle/main.js"]
