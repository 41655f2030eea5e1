#!/bin/sh
# After a build, leaves in node_modules only what runs. The Dockerfile uses it. A clone must be installed anew afterwards.
set -eu
# Prisma's client names its CLI and TypeScript as optional peers, which npm would otherwise keep.
npm prune --omit=dev --legacy-peer-deps --ignore-scripts --no-audit --no-save
rm -rf node_modules/.installed node_modules/.cache
# It has a query compiler for each kind of database.
find node_modules/@prisma/client/runtime -name 'query_compiler_*' ! -name '*_fast_bg.postgresql.*' -delete
find node_modules -type f \( -name '*.map' -o -name '*.d.ts' -o -name '*.d.[cm]ts' \) -delete
rm -f node_modules/epsg-index/all.json
