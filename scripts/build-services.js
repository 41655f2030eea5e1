// Strips the types from each source file into dist/, and then bundles what a process or a thread starts from.
// Node takes longer to find and load 1,500 small files than to run them, so the bundles halve the time to start.
// Types are checked by `npm run typecheck`, which a first start should not wait for.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { build } from 'rolldown';
import { transformSync } from 'rolldown/utils';

const FOLDERS = ['cli', 'lib', 'proto/generated', 'runtime', 'services'];
/** The one module with declarations, for plug-ins' authors. */
const LIBRARY = 'runtime/plugins/plugin.ts';
/** The large packages that most starts load. The others may hold native code, or read files that lie beside them. */
const BUNDLED =
  /^(@bufbuild|@fastify|@grpc|@nats-io|@observablehq|@prisma\/adapter-pg|csv-parse|d3-|fastify|nice-grpc|pg|pino|prom-client|rate-limiter-flexible|socket\.io|yaml|zod)/;

for (const folder of [...FOLDERS, 'bundle']) rmSync(join('dist', folder), { recursive: true, force: true });
const modules = FOLDERS.flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
)
  .filter((file) => /(?<!\.test|\.d)\.ts$/.test(file) && !file.includes('numerics/assembly'))
  .map((file) => {
    const options = { target: 'es2023', ...(file === LIBRARY && { typescript: { declaration: {} } }) };
    const { code, declaration, errors } = transformSync(file, readFileSync(file, 'utf8'), options);
    if (errors.length > 0) throw errors[0];
    const built = join('dist', file.replace(/ts$/, 'js'));
    mkdirSync(dirname(built), { recursive: true });
    writeFileSync(built, code);
    if (file === LIBRARY) writeFileSync(built.replace(/js$/, 'd.ts'), declaration);
    return built;
  });

// Entries keep their names and lie side by side, so `new URL('./x-thread.js', import.meta.url)` holds there too.
await build({
  input: ['dist/cli/main.js', ...modules.filter((file) => file.endsWith('-thread.js'))],
  platform: 'node',
  logLevel: 'silent',
  preserveEntrySignatures: 'strict',
  external: (id, importer) =>
    importer !== undefined &&
    !relative('.', importer).includes('node_modules') &&
    /^[@a-z]/.test(id) &&
    !BUNDLED.test(id),
  output: { dir: 'dist/bundle' },
});
for (const folder of ['bundle', 'cli']) chmodSync(`dist/${folder}/main.js`, 0o755);
