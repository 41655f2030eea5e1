// What some tests need from outside the project.
import { spawnSync } from 'node:child_process';
import { existsSync, realpathSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';

export const ROOT = resolve(import.meta.dirname, '../..');

export function shared(path) {
  return join(ROOT, '../shared', path);
}

function findProgram(setting, names) {
  const folders = [...process.env.PATH.split(delimiter), '/usr/sbin'];
  return (
    process.env[setting] ??
    folders.flatMap((folder) => names.map((name) => join(folder, name))).find(existsSync)
  );
}

/** A Python that has the packages: the one that is set, or Debian's, though another may come first on PATH. */
function findPython(setting, packages) {
  const check = `import sys, importlib.util as u; sys.exit(not all(map(u.find_spec, ${JSON.stringify(packages)})))`;
  return [process.env[setting], '/usr/bin/python3', 'python3'].find(
    (python) => python && spawnSync(python, ['-c', check]).status === 0,
  );
}

const FROM_DEBIAN = {
  'nats-server': () => findProgram('NATS_SERVER', ['nats-server']),
  caddy: () => findProgram('CADDY', ['caddy']),
  openssl: () => findProgram('OPENSSL', ['openssl']),
  chromium: () => findProgram('CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
  curl: () => findProgram('CURL', ['curl']),
  pgbouncer: () => findProgram('PGBOUNCER', ['pgbouncer']),
  prometheus: () => findProgram('PROMETHEUS', ['prometheus']),
  python3: () => findProgram('PYTHON', ['python3']),
  'gdal-bin': () => findProgram('GDALINFO', ['gdalinfo']),
  'python3-netcdf4': () => findPython('PYTHON', ['netCDF4']),
};

/** PostgreSQL and PgBouncer refuse to run as root. */
export const DATABASE_USER = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534, cwd: '/' } : {};

/** Debian 12 lacks these, or has them too old. */
const FROM_CONDA_FORGE = {
  'postgresql=18': () =>
    [findProgram('POSTGRES', ['postgres']), '/usr/lib/postgresql/18/bin/postgres']
      .filter((path) => path && / 18\.\d/.test(spawnSync(path, ['--version'], DATABASE_USER).stdout))
      .map((path) => dirname(realpathSync(path)))[0],
  'docker-compose': () =>
    [findProgram('DOCKER_COMPOSE', ['docker-compose'])].find(
      (path) => path && !/^1\./.test(spawnSync(path, ['version', '--short']).stdout),
    ),
  ntfy: () => findProgram('NTFY', ['ntfy']),
  owslib: () => findPython('SCIENCE_PYTHON', ['owslib', 'owslib.ogcapi.edr']),
  'xarray netcdf4': () => findPython('SCIENCE_PYTHON', ['xarray', 'netCDF4']),
};

/** A server that is only to be talked to may come from testcontainers instead. */
export const hasDocker = Boolean(process.env.DOCKER_HOST) || existsSync('/var/run/docker.sock');
const PROGRAMS = {
  ...FROM_DEBIAN,
  ...FROM_CONDA_FORGE,
  nats: () => FROM_DEBIAN['nats-server']() ?? hasDocker,
};

export const isFromCondaForge = (name) => name in FROM_CONDA_FORGE;

export function howToInstall(name) {
  if (isFromCondaForge(name)) return `micromamba install -c conda-forge ${name}`;
  return `apt-get install ${name === 'nats' ? 'nats-server' : name}`;
}

export function program(name) {
  return PROGRAMS[name]();
}

/** As root on Debian, installs those of its programs that are missing. */
export function installPrograms() {
  const missing = Object.keys(FROM_DEBIAN).filter((name) => !program(name));
  if (missing.length === 0 || process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) return;
  console.warn(`Installing ${missing.join(' and ')} with apt-get, for the tests.`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  spawnSync('apt-get', ['update', '-qq'], { env });
  spawnSync('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...missing], { env });
}
