import { gzipSync } from 'fflate';
import { concatBytes } from '#lib/core/bytes/byte-writer';
import { quantityInImc } from '#lib/data/quantities';
import type { FileEntry } from '#lib/links/network';
import type { SimulatedDune } from './simulated-dune.js';

const NAME = 'Data.lsf.gz';
/** Seconds between writes, as on a stock vehicle. */
const FLUSH_INTERVAL = 5;
/** Frames that are written and not yet packed, beyond which they are. */
const PACK_AT = 1000;
/** The oldest folders go once there are this many bytes. */
const CAPACITY = 16 * 1024 * 1024;

interface Log {
  members: Uint8Array[];
  size: number;
  /** Packed only when they are asked for, which in a fast simulation is seldom. */
  written: Uint8Array[];
}

/** A simulated vehicle's log folders, in memory: one for each plan and one between plans, each a run of gzip members. */
export class DuneLog {
  private readonly folders = new Map<string, Log>();
  private open: { plan: string; log: Log; buffered: Uint8Array[]; flushedAt: number } | undefined;
  private size = 0;

  constructor(private readonly dune: SimulatedDune) {
    dune.listeners.add(({ type }, frame) => {
      if (type === 'EstimatedState' || quantityInImc(type)) this.record(frame());
    });
  }

  /** Undefined if there is no such folder. */
  list(path: string): FileEntry[] | undefined {
    const log = this.folders.get(path);
    if (log) return [{ name: NAME, size: this.pack(log).size, isFolder: false }];
    const prefix = path.replace(/\/?$/, '/');
    const names = [...this.folders.keys()].flatMap((folder) =>
      folder.startsWith(prefix) ? [folder.slice(prefix.length).split('/')[0]] : [],
    );
    return names.length > 0 || prefix === '/'
      ? [...new Set(names)].map((name) => ({ name, size: 0, isFolder: true }))
      : undefined;
  }

  read(path: string): Uint8Array | undefined {
    const log = path.endsWith(`/${NAME}`) ? this.folders.get(path.slice(0, -NAME.length - 1)) : undefined;
    return log && concatBytes(this.pack(log).members);
  }

  private record(frame: Uint8Array): void {
    const { time, plan } = this.dune.state;
    const running = plan.steps.length > 0 ? plan.id : '';
    if (this.open && (this.open.plan !== running || Math.abs(time - this.open.flushedAt) >= FLUSH_INTERVAL)) {
      const { log, buffered } = this.open;
      if (log.written.push(...buffered.splice(0)) > PACK_AT || this.open.plan !== running) this.pack(log);
      this.open.flushedAt = time;
    }
    if (this.open?.plan !== running) {
      const [date, clock] = new Date(time * 1000).toISOString().slice(0, 19).replace(/[-:]/g, '').split('T');
      const folder = `/${date}/${clock}${running && `_${running.replace(/[\s/]/g, '_')}`}`;
      const log = this.folders.get(folder) ?? { members: [], size: 0, written: [] };
      this.folders.set(folder, log);
      this.open = { plan: running, log, buffered: [], flushedAt: time };
    } else if (this.open.log.size > CAPACITY / 4) {
      // As a vehicle does when its log has reached the volume size.
      this.open.log.written.push(...this.open.buffered);
      this.open = undefined;
      return this.record(frame);
    }
    this.open.buffered.push(frame);
  }

  private pack(log: Log): Log {
    if (log.written.length === 0) return log;
    const member = gzipSync(concatBytes(log.written.splice(0)), { level: 1, mtime: 0 });
    log.members.push(member);
    log.size += member.length;
    this.size += member.length;
    for (const [folder, oldest] of this.folders) {
      if (this.size <= CAPACITY) break;
      this.folders.delete(folder);
      this.size -= oldest.size;
    }
    return log;
  }
}
