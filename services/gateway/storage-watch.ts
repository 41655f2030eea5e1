import { randomUUID } from 'node:crypto';
import { statfs } from 'node:fs/promises';
import type { Bus } from '#runtime/journal/bus/bus';
import { Spool } from '#runtime/journal/spool';
import type { Log } from '#runtime/service/log';
import { Teardown } from '#runtime/service/teardown';
import { troubleTeller } from './trouble-teller.js';

/** Milliseconds. */
const LOOK_EVERY = 2000;
/** A disk is filling once it has less than this many bytes left, and less than this share. */
const LOW = { bytes: 2 ** 30, share: 0.2 };
/** The same for the spool, by the share of its quota that it has used. */
const SPOOL_SHARE = 0.5;

export function whyFilling(
  disk: { free: number; size: number } | undefined,
  { bytes, quota, fault }: Pick<Spool, 'bytes' | 'quota' | 'fault'>,
): string | undefined {
  if (fault) return `The gateway cannot write to its spool: ${fault}`;
  if (disk && disk.free < Math.min(LOW.bytes, LOW.share * disk.size))
    return `The disk of the data folder has ${Math.floor(disk.free / 2 ** 20)} MiB left. Free some space.`;
  if (bytes < SPOOL_SHARE * quota) return undefined;
  return `The gateway's spool has used ${Math.floor((100 * bytes) / quota)}% of HALOCLINE_SPOOL_BYTES.`;
}

/** Tells control, which raises the alarm, while the disk or the spool is filling. Gives a way to ask the same. */
export async function watchStorage(
  directory: string,
  spool: Spool,
  { bus, log }: { bus: Bus; log: Log },
  teardown: Teardown,
): Promise<() => string | undefined> {
  const tell = troubleTeller(bus, log, { holder: randomUUID(), kind: '', campaign: '' });
  let trouble: string | undefined;
  const look = async (): Promise<void> => {
    const disk = await statfs(directory).catch(() => undefined);
    trouble = whyFilling(disk && { free: disk.bavail * disk.bsize, size: disk.blocks * disk.bsize }, spool);
    tell(trouble);
  };
  await look();
  teardown.every(LOOK_EVERY, () => void look());
  return () => trouble;
}
