// What some tests need from outside the project.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';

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

const PROGRAMS = {
  'nats-server': () => findProgram('NATS_SERVER', ['nats-server']),
  caddy: () => findProgram('CADDY', ['caddy']),
  openssl: () => findProgram('OPENSSL', ['openssl']),
  chromium: () => findProgram('CHROMIUM', ['chromium', 'chromium-browser', 'google-chrome']),
  curl: () => findProgram('CURL', ['curl']),
  python3: () => findProgram('PYTHON', ['python3']),
  'gdal-bin': () => findProgram('GDALINFO', ['gdalinfo']),
  // A Python that has the package: Debian's, though another may come first on PATH.
  'python3-netcdf4': () =>
    [process.env.PYTHON, '/usr/bin/python3', 'python3'].find(
      (python) => python && spawnSync(python, ['-c', 'import netCDF4']).status === 0,
    ),
};

export function program(name) {
  return PROGRAMS[name]();
}

/** As root on Debian, installs the programs that are missing. */
export function installPrograms() {
  const missing = Object.keys(PROGRAMS).filter((name) => !program(name));
  if (missing.length === 0 || process.getuid?.() !== 0 || !existsSync('/etc/debian_version')) return;
  console.warn(`Installing ${missing.join(' and ')} with apt-get, for the tests.`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  spawnSync('apt-get', ['update', '-qq'], { env });
  spawnSync('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...missing], { env });
}
