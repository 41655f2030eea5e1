import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { decodeMobileOriginated, type MobileOriginated } from '#lib/protocols/iridium/direct-ip';
import { writeDurably } from '#runtime/system/files';
import { sha256 } from '#runtime/system/secrets';
import type { DeliverSatellite } from './deliver.js';

/** A DirectIP message has at most 64 KiB, and nearly always under 2 kB. */
const MOST = 20_000;
const NAME = /^(\d{15})-\d+-\w+\.sbd$/;

/** DirectIP messages that no vehicle could take, on disk as they came, until one can. */
export class Unclaimed {
  private constructor(
    readonly folder: string,
    private names: Set<string>,
  ) {}

  static async open(folder: string): Promise<Unclaimed> {
    await mkdir(folder, { recursive: true });
    return new Unclaimed(folder, new Set(await readdir(folder)));
  }

  /** Without a `message`, the bytes could not be decoded, and are only for a person to look at. */
  async keep(bytes: Uint8Array, message: MobileOriginated | undefined): Promise<void> {
    // Someone may have made room.
    if (this.names.size >= MOST) this.names = new Set(await readdir(this.folder));
    if (this.names.size >= MOST) throw new Error(`${this.folder} is full, with ${MOST} messages`);
    const stem = message && /^\d{15}$/.test(message.imei) ? `${message.imei}-${message.time}` : 'undecoded';
    const name = `${stem}-${sha256(bytes).slice(0, 12)}.sbd`;
    await mkdir(this.folder, { recursive: true });
    await writeDurably(join(this.folder, name), bytes);
    this.names.add(name);
  }

  /** Offers each modem's messages again, oldest first, as far as they are taken. */
  async offer(deliver: DeliverSatellite): Promise<void> {
    const refused = new Set<string>();
    for (const name of [...this.names].sort()) {
      const imei = NAME.exec(name)?.[1];
      if (!imei || refused.has(imei)) continue;
      const path = join(this.folder, name);
      const message = await readFile(path)
        .then(decodeMobileOriginated)
        .catch(() => undefined);
      if (message && !(await deliver(message).catch(() => false))) {
        refused.add(imei);
        continue;
      }
      if (message) await rm(path, { force: true });
      this.names.delete(name);
    }
  }
}
