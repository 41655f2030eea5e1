import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chown, mkdir, open, realpath, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError, messageOf } from '#lib/core/input-error';
import { readEnvironment } from '#runtime/service/environment';
import type { Log } from '#runtime/service/log';
import { keptSecret, sha256 } from '../secrets.js';
import { readIfExists } from '../files.js';
import { freePort, LOOPBACK } from '../ports.js';
import { commandLineOf } from '../processes.js';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { isReachableByAll, prepareBinaries } from './binaries.js';
import { findInstalled, MAJOR_VERSION } from './installed.js';

/** PostgreSQL refuses to run as root. */
const OWNER = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined;
const START_ATTEMPTS = 5;

/** Runs PostgreSQL on loopback with its files in `directory`, which the caller has locked. */
export async function startEmbeddedPostgres(
  directory: string,
  log: Log,
  port?: number,
): Promise<Closable & { url: string }> {
  return Teardown.guard(async (teardown) => {
    const home = await realpath(directory);
    const passwordFile = join(home, 'postgres-password');
    const password = await keptSecret(passwordFile);
    const mark = markOf(home, password);
    await stopLeftover(join(home, 'postgres'), mark, log);
    const installed = await findInstalled(readEnvironment().HALOCLINE_POSTGRES, OWNER);
    const record = join(home, 'postgres-binaries');
    const { bin } = teardown.add(await prepareBinaries(installed, record, OWNER !== undefined));
    log.debug(`The database is run from ${bin}.`);
    const server = teardown.add(new Server(home, bin, port ?? (await freePort()), mark, log));
    await server.initialise(passwordFile);
    await server.start();
    return { url: urlOf(password, server.port) };
  });
}

/** The database that another process is running in `directory`, if one is. */
export async function findEmbeddedPostgres(directory: string): Promise<string | undefined> {
  const [pid, , , port] = ((await readIfExists(join(directory, 'postgres/postmaster.pid'))) ?? '').split(
    '\n',
  );
  const password = (await readIfExists(join(directory, 'postgres-password')))?.trim();
  if (!password || !pid) return undefined;
  const mark = markOf(await realpath(directory), password);
  return (await commandLineOf(Number(pid))).includes(mark) ? urlOf(password, Number(port)) : undefined;
}

function urlOf(password: string, port: number): string {
  return `postgresql://halocline:${password}@${LOOPBACK}:${port}/postgres`;
}

/** Shows in the server's command line, by which we know it for ours. */
function markOf(home: string, password: string): string {
  return `cluster_name=halocline-${sha256(`${home}/${password}`).slice(0, 12)}`;
}

/** A killed `up` leaves its server running, or else its process id on file. */
async function stopLeftover(cluster: string, mark: string, log: Log): Promise<void> {
  const pidFile = join(cluster, 'postmaster.pid');
  const pid = Number.parseInt((await readIfExists(pidFile)) ?? '');
  const isRunning = async (): Promise<boolean> => (await commandLineOf(pid)).includes(mark);
  if (await isRunning()) {
    log.info('Stopping the database process that an earlier run left behind.');
    process.kill(pid, 'SIGINT');
    while (await isRunning()) await sleep(50);
  }
  await rm(pidFile, { force: true });
}

class Server {
  private readonly cluster: string;
  private readonly logFile: string;
  private child: ChildProcess | undefined;
  private isClosed = false;

  constructor(
    home: string,
    private readonly bin: string,
    readonly port: number,
    private readonly mark: string,
    private readonly log: Log,
  ) {
    this.cluster = join(home, 'postgres');
    this.logFile = join(home, 'postgres.log');
    process.once('exit', this.interrupt);
  }

  /** Builds the cluster beside its place and moves it in, so that an interrupted first start leaves nothing broken. */
  async initialise(passwordFile: string): Promise<void> {
    if (existsSync(this.cluster)) {
      const version = (await readIfExists(join(this.cluster, 'PG_VERSION')))?.trim();
      if (version === MAJOR_VERSION) return;
      throw new InputError(
        `${this.cluster} is not a PostgreSQL ${MAJOR_VERSION} database, and was left as it is. Choose another folder with --data.`,
      );
    }
    const staging = `${this.cluster}.partial`;
    await rm(staging, { recursive: true, force: true, maxRetries: 5 });
    await mkdir(staging, { mode: 0o700 });
    if (OWNER) for (const path of [staging, passwordFile]) await chown(path, OWNER.uid, OWNER.gid);
    const options = [
      '--username=halocline',
      '--pwfile=/dev/stdin',
      '--auth=scram-sha-256',
      '--encoding=UTF8',
      '--locale=C',
    ];
    const initdb = await this.run(
      'initdb',
      ['-D', await pathForOwner(staging), ...options],
      staging,
      passwordFile,
    );
    const [code] = (await once(initdb, 'exit')) as [number | null];
    if (code !== 0) throw await this.failure();
    await rename(staging, this.cluster);
  }

  async start(): Promise<void> {
    const settings = [
      this.mark,
      `listen_addresses=${LOOPBACK}`,
      `port=${this.port}`,
      'unix_socket_directories=',
      // postgresql.conf names the zone of the machine that made it, which another build may not know.
      'timezone=UTC',
      'log_timezone=UTC',
    ];
    const args = ['-D', await pathForOwner(this.cluster), ...settings.flatMap((setting) => ['-c', setting])];
    // Workers of a killed server take a moment to notice, and until then a new one refuses to start.
    for (let attempt = 0; attempt < START_ATTEMPTS && !this.isClosed; attempt++) {
      const child = (this.child = await this.run('postgres', args, this.cluster));
      while (isAlive(child) && !(await this.isReady(child))) await sleep(25);
      if (isAlive(child)) return void child.once('exit', () => void this.restart());
      await sleep(500);
    }
    throw await this.failure();
  }

  async close(): Promise<void> {
    this.isClosed = true;
    process.off('exit', this.interrupt);
    if (!this.child || !isAlive(this.child)) return;
    this.interrupt();
    await once(this.child, 'exit');
  }

  private readonly interrupt = (): void => void this.child?.kill('SIGINT');

  private async restart(): Promise<void> {
    if (this.isClosed) return;
    this.log.warn('The database stopped, and is being started again. Vehicle data waits in the spool.');
    await this.start().catch((error: unknown) => {
      this.log.error(messageOf(error));
      setTimeout(() => void this.restart(), 10_000).unref();
    });
  }

  private async isReady({ pid }: ChildProcess): Promise<boolean> {
    const lines = ((await readIfExists(join(this.cluster, 'postmaster.pid'))) ?? '').split('\n');
    return Number(lines[0]) === pid && lines.at(7)?.trim() === 'ready';
  }

  /** In a process group of its own, so that Ctrl-C reaches us first and we stop it last. */
  private async run(
    program: string,
    args: string[],
    cwd: string,
    inputFile = '/dev/null',
  ): Promise<ChildProcess> {
    const input = await open(inputFile);
    const output = await open(this.logFile, 'a', 0o600);
    try {
      const stdio = [input.fd, output.fd, output.fd];
      const child = spawn(join(this.bin, program), args, {
        ...OWNER,
        cwd,
        stdio,
        detached: true,
        env: { LC_ALL: 'C' },
      });
      await once(child, 'spawn');
      return child;
    } catch (error) {
      throw new InputError(
        `The embedded database cannot run here (${messageOf(error)}). Set DATABASE_URL to use a server.`,
      );
    } finally {
      await Promise.all([input.close(), output.close()]);
    }
  }

  private async failure(): Promise<InputError> {
    const tail = ((await readIfExists(this.logFile)) ?? '').trim().split('\n').slice(-4).join('\n');
    return new InputError(`The embedded database did not start. ${this.logFile} ends:\n${tail}`);
  }
}

function isAlive(child: ChildProcess): boolean {
  return child.exitCode === null && child.signalCode === null;
}

/** The owner may be shut out by a folder above, such as root's home. It can still use its working directory. */
async function pathForOwner(directory: string): Promise<string> {
  const isShutOut = OWNER && process.platform === 'linux' && !(await isReachableByAll(join(directory, '..')));
  return isShutOut ? '/proc/self/cwd' : directory;
}
