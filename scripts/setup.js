// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
// --force builds regardless. --installed is for npm's own hooks, which run just after an install.
import { spawnSync } from 'node:child_process';
import console from 'node:console';
import { createHash } from 'node:crypto';
import {
  chmodSync,
  cpSync,
  existsSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { delimiter, join } from 'node:path';
import process from 'node:process';
import { fileURLToPath, URL } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const NOT_SOURCE = /^(generated|node_modules|\.next|out|maplibre|next-env\.d\.ts)$|\.(test\.ts|tsbuildinfo)$/;
const env = {
  ...process.env,
  PATH: [join(process.cwd(), 'node_modules/.bin'), process.env.PATH].join(delimiter),
  NEXT_TELEMETRY_DISABLED: '1',
  CHECKPOINT_DISABLE: '1',
  // Prisma would download its migration engine, which is not used. Any existing file stops it.
  PRISMA_SCHEMA_ENGINE_BINARY: existsSync('/usr/bin/false') ? '/usr/bin/false' : process.execPath,
};

/** A tool's output goes to stderr, and only if it fails: stdout belongs to the command that follows. */
function run(command) {
  const { status, stdout, stderr } = spawnSync(command, {
    shell: true,
    env,
    encoding: 'utf8',
    maxBuffer: 1e8,
  });
  if (status === 0) return;
  console.error(`${stdout}${stderr}\n"${command}" failed.`);
  process.exit(1);
}

function digest(paths) {
  const hash = createHash('sha256');
  const add = (path) => {
    if (statSync(path).isDirectory()) {
      for (const name of readdirSync(path).sort()) if (!NOT_SOURCE.test(name)) add(join(path, name));
    } else hash.update(path).update(readFileSync(path));
  };
  paths.filter((path) => existsSync(path)).forEach(add);
  return hash.digest('hex');
}

function step(title, stamp, inputs, isForced, action) {
  if (!isForced && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest(inputs)) return;
  if (title) console.error(title);
  action();
  writeFileSync(stamp, digest(inputs));
}

const isInstalled = process.argv.includes('--installed');
const isForced = process.argv.includes('--force');
const LIB = ['package-lock.json', 'tsconfig.json', 'scripts', 'proto', 'buf.gen.yaml', 'lib'];

// Scripts are off, since none of our dependencies needs its own and some would try to download.
step(
  !isInstalled && 'Installing dependencies...',
  'node_modules/.installed',
  ['package-lock.json'],
  false,
  () => {
    if (!isInstalled) run('npm ci --include=dev --ignore-scripts --no-audit');
  },
);

step('Building the services...', 'dist/.services', [...LIB, 'runtime', 'services', 'cli'], isForced, () => {
  for (const folder of ['cli', 'lib', 'proto', 'runtime', 'services'])
    rmSync(join('dist', folder), { recursive: true, force: true });
  run('buf generate');
  run('node scripts/build-kernels.js');
  run('prisma generate --schema services/control/store/database/schema.prisma');
  run('tsc');
  // The one module with declarations, for plug-ins' authors.
  run(
    'tsc runtime/plugins/plugin.ts --ignoreConfig --declaration --emitDeclarationOnly --outDir dist/runtime/plugins',
  );
  chmodSync('dist/cli/main.js', 0o755);
});

step('Building the control room...', 'dist/.dashboard', [...LIB, 'dashboard'], isForced, () => {
  // MapLibre loads its worker by URL, so these two files must be served as they are.
  for (const part of ['worker', 'shared']) {
    cpSync(
      `node_modules/maplibre-gl/dist/maplibre-gl-${part}.mjs`,
      `dashboard/public/maplibre/maplibre-gl-${part}.mjs`,
    );
  }
  run('next build dashboard');
  rmSync('dist/dashboard', { recursive: true, force: true });
  cpSync('dashboard/out', 'dist/dashboard', { recursive: true });
});
