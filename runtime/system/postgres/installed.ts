import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { realpath } from 'node:fs/promises';
import { delimiter, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { InputError } from '#lib/core/input-error';

/** Part of the stored format: another major version cannot open the files. */
export const MAJOR_VERSION = '18';
/** Where Debian, Red Hat and Homebrew keep it, off PATH. */
const USUAL_FOLDERS = [
  `/usr/lib/postgresql/${MAJOR_VERSION}/bin`,
  `/usr/pgsql-${MAJOR_VERSION}/bin`,
  `/opt/homebrew/opt/postgresql@${MAJOR_VERSION}/bin`,
  `/usr/local/opt/postgresql@${MAJOR_VERSION}/bin`,
];

interface User {
  uid: number;
  gid: number;
}

/**
 * The folder of an installed PostgreSQL that `user` can run, if there is one. `setting` is HALOCLINE_POSTGRES: a folder
 * to insist on, or `bundled` for none.
 */
export async function findInstalled(setting: string | undefined, user?: User): Promise<string | undefined> {
  if (setting === 'bundled') return undefined;
  const onPath = (process.env.PATH ?? '').split(delimiter).filter((folder) => folder.startsWith('/'));
  for (const folder of setting ? [setting, join(setting, 'bin')] : [...onPath, ...USUAL_FOLDERS]) {
    if (!existsSync(join(folder, 'postgres'))) continue;
    const bin = dirname(await realpath(join(folder, 'postgres')));
    if (existsSync(join(bin, 'initdb')) && (await majorVersionIn(bin, user)) === MAJOR_VERSION) return bin;
  }
  if (!setting) return undefined;
  const runner = user ? ` that uid ${user.uid} can run` : '';
  throw new InputError(
    `HALOCLINE_POSTGRES: ${setting} holds no PostgreSQL ${MAJOR_VERSION}${runner}. Name the folder of its "postgres" and "initdb", or say "bundled".`,
  );
}

async function majorVersionIn(bin: string, user: User | undefined): Promise<string | undefined> {
  try {
    const options = { ...user, cwd: '/', env: { LC_ALL: 'C' } };
    const { stdout } = await promisify(execFile)(join(bin, 'postgres'), ['--version'], options);
    // A beta, such as 18beta2, has a stored format of its own.
    return /\) (\d+)\.\d/.exec(stdout)?.[1];
  } catch {
    return undefined;
  }
}
