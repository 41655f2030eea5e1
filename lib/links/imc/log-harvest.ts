import { messageOf } from '#lib/core/input-error';
import { UNSET } from '#lib/fleet/clock/vehicle-clock';
import type { Listener } from '#lib/protocols/imc/telemetry';
import type { FileEntry, FileServer } from '../network.js';
import { LogReader, type LogScope } from './log-reader.js';

/** DUNE's folders are /YYYYMMDD/HHMMSS between plans, and /YYYYMMDD/HHMMSS_PLAN for each plan. */
const DATE = /^\d{8}$/;
const FOLDER = /^\d{6}(_[^/\r\n]*)?$/;
const DIGEST = 'Digest.lsf.gz';
const FULL_LOGS = ['Data.lsf.gz', 'Data.lsf'];
/** Seconds without growth after which a log that has a successor is closed. DUNE writes every 5 or 10. */
const CLOSED_AFTER = 15;
/** A digest with this many positions, and no reading of the field, is not set up to record it. */
const TELLING_FIXES = 10;

/** What has been heard and fetched so far, and what is wanted. */
export interface HarvestScope extends Omit<LogScope, 'since'> {
  days: Readonly<Record<string, number>>;
  offsets: Readonly<Partial<Record<string, number>>>;
  isOurPlan: (id: string) => boolean;
  /** The quantity that a digest must have, or undefined to pass digests over. */
  digestOf: string | undefined;
}

export interface HarvestListener extends Listener {
  /** Everything before this offset has been reported. */
  reached(path: string, offset: number): void;
}

/** The date of a stamp, as a folder has it. */
export function dateOf(stamp: number): string {
  return new Date(stamp * 1000).toISOString().slice(0, 10).replaceAll('-', '');
}

/** Reads what a vehicle's logs have gained. It only ever lists and reads. */
export class LogHarvest {
  /** The latest stamp in the last file that had any. */
  newest = -Infinity;
  /** Whether the last pass found a log of ours at all. */
  hasLog = false;
  /** Whether all that has been read was another vehicle's, as where two share an address. */
  isForeign = false;
  private readonly sizes = new Map<string, { size: number; since: number; isClosed: boolean }>();
  private isDigestLacking = false;

  constructor(
    private readonly listener: HarvestListener,
    private readonly now: () => number,
  ) {}

  /** Rejects with the first fault, after it has read every file that it can. */
  async gather(server: FileServer, scope: HarvestScope): Promise<void> {
    const firstDay =
      Object.keys(scope.days)
        .filter((date) => scope.days[date] >= UNSET)
        .sort()
        .at(0) ?? '~';
    const dates = namesIn(await server.list('/'), DATE).filter(
      (date, k, all) => date in scope.days || date > firstDay || k === all.length - 1,
    );
    let fault: Error | undefined;
    this.hasLog = false;
    for (const date of dates) {
      const names = namesIn(await server.list(`/${date}`), FOLDER);
      // On a day when it was not heard, or its clock not set, only our own plans' logs are known to be ours.
      const since = scope.days[date] >= UNSET ? scope.days[date] : Infinity;
      const firstHeard =
        Number.isFinite(since) && dateOf(since) === date
          ? new Date(since * 1000).toISOString().slice(11, 19).replaceAll(':', '')
          : '';
      for (const [k, name] of names.entries()) {
        const isOurs = scope.isOurPlan(name.slice(7));
        // A folder's log runs until the next one starts.
        if (!isOurs && (since === Infinity || (names.at(k + 1)?.slice(0, 6) ?? '~') < firstHeard)) continue;
        await this.readFolder(
          server,
          `/${date}/${name}`,
          k < names.length - 1,
          scope,
          isOurs ? -Infinity : since,
        ).catch((error: unknown) => {
          if (!(error instanceof DamagedLog)) throw error;
          fault ??= error;
        });
      }
    }
    if (fault) throw fault;
  }

  private async readFolder(
    server: FileServer,
    folder: string,
    hasSuccessor: boolean,
    scope: HarvestScope,
    since: number,
  ): Promise<void> {
    const known = this.sizes.get(folder);
    if (known?.isClosed) return void (this.hasLog = true);
    const files = (await server.list(folder)).filter(({ isFolder }) => !isFolder);
    const full = files.find(({ name }) => FULL_LOGS.includes(name));
    const read = (file: FileEntry): Promise<LogReader> =>
      this.readFile(server, `${folder}/${file.name}`, file.size, scope, since);
    const digest =
      scope.digestOf === undefined || (this.isDigestLacking && full)
        ? undefined
        : files.find(({ name, size }) => name === DIGEST && (size > 0 || !hasSuccessor));
    if (digest) {
      const { fixes, quantities } = await read(digest);
      this.isDigestLacking ||= fixes >= TELLING_FIXES && !quantities.has(scope.digestOf ?? '');
    }
    if (full && (!digest || this.isDigestLacking)) await read(full);
    this.hasLog ||= (full ?? digest) !== undefined;

    const size = (full?.size ?? 0) + (digest?.size ?? 0);
    const unchangedSince = known?.size === size ? known.since : this.now();
    this.sizes.set(folder, {
      size,
      since: unchangedSince,
      isClosed: hasSuccessor && this.now() - unchangedSince > CLOSED_AFTER,
    });
  }

  private async readFile(
    server: FileServer,
    path: string,
    size: number,
    scope: HarvestScope,
    since: number,
  ): Promise<LogReader> {
    const reader = new LogReader({ ...scope, since }, path.endsWith('.gz'), this.listener);
    const known = scope.offsets[path] ?? 0;
    // A clock that starts at 1970 after each boot gives a new log the name of an old one.
    const offset = known > size ? 0 : known;
    if (offset === size) return reader;
    let damage: unknown;
    try {
      await server.read(path, offset, (bytes) => {
        try {
          if (damage === undefined) reader.push(bytes);
        } catch (error) {
          damage = error;
        }
      });
    } finally {
      reader.end();
      if (reader.newest > -Infinity) this.newest = reader.newest;
      this.isForeign = this.newest === -Infinity && (this.isForeign || reader.isForeign);
      // What follows damage cannot be unpacked, so it is not fetched again and again.
      const reached = damage === undefined ? offset + reader.settled : size;
      if (reached !== known) this.listener.reached(path, reached);
    }
    if (damage !== undefined)
      throw new DamagedLog(`${path} is damaged (${messageOf(damage)}), and was read only in part`);
    return reader;
  }
}

class DamagedLog extends Error {}

function namesIn(entries: readonly FileEntry[], pattern: RegExp): string[] {
  return entries.flatMap(({ name, isFolder }) => (isFolder && pattern.test(name) ? [name] : [])).sort();
}
