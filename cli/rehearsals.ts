import { Worker } from 'node:worker_threads';
import type { VehicleLink } from '#lib/campaign/link-spec';
import type { Carrier, SatelliteMessage } from '#lib/links/link';
import { type DefinedCampaign, pack, type PackedCampaign } from '#runtime/journal/open-definition';
import type { Log, LogSettings } from '#runtime/service/log';
import type { Rehearse, Shore } from '#services/gateway/rehearse';

export interface RehearsalSettings {
  dataDirectory: string;
  logging: LogSettings;
  ports: number[];
}

/** Each names one simulated vehicle by a number. */
export type ToSea = { id: number } & (
  | { kind: 'start'; packed: PackedCampaign; vehicle: string; pace: number; token: string; isNew?: boolean }
  | { kind: 'retune'; packed: PackedCampaign; vehicle: string; pace: number }
  | { kind: 'stop' }
  | { kind: 'mail'; payload: Uint8Array; flush: boolean }
  | { kind: 'url'; url: string | undefined }
);
export type FromSea = { id: number } & (
  | { kind: 'started'; links: VehicleLink[] }
  | { kind: 'ended'; error?: string }
  | { kind: 'satellite'; message: SatelliteMessage }
  | { kind: 'url' }
);

/** Milliseconds between this thread's signs that it is keeping up. */
export const PULSE = 25;

interface Played {
  shore: Shore;
  started: (links: VehicleLink[]) => void;
  ended: (error: Error) => void;
}

/** Runs simulated vehicles, and their agents, on a thread of their own. They slow down whenever the shore falls behind. */
export class Rehearsals {
  private readonly played = new Map<number, Played>();
  /** When the shore was last keeping up, in milliseconds. The thread reads it without a message. */
  private readonly keptUpAt = new BigInt64Array(new SharedArrayBuffer(8));
  private worker: Worker | undefined;
  private count = 0;

  constructor(
    private readonly settings: RehearsalSettings,
    private readonly paceOf: (campaign: DefinedCampaign) => number,
    private readonly log: Log,
  ) {}

  readonly rehearse: Rehearse = (campaign, vehicle, shore) => {
    const worker = (this.worker ??= this.spawn());
    const id = this.count++;
    const tell = (message: ToSea): void => worker.postMessage(message);
    tell({
      id,
      kind: 'start',
      packed: pack(campaign),
      vehicle: vehicle.name,
      pace: this.paceOf(campaign),
      token: shore.token,
      isNew: shore.isNew,
    });
    const close = (): Promise<void> =>
      new Promise((resolve) => {
        const played = this.played.get(id);
        if (!played) return resolve();
        played.ended = () => resolve();
        tell({ id, kind: 'stop' });
      });
    const carrier: Carrier = (_, payload, flush) =>
      Promise.resolve(tell({ id, kind: 'mail', payload, flush }));
    const retune = (settings: DefinedCampaign): void =>
      tell({
        id,
        kind: 'retune',
        packed: pack(settings),
        vehicle: vehicle.name,
        pace: this.paceOf(settings),
      });
    return new Promise((resolve, ended) =>
      this.played.set(id, { shore, started: (links) => resolve({ links, carrier, retune, close }), ended }),
    );
  };

  async close(): Promise<void> {
    await this.worker?.terminate();
  }

  private spawn(): Worker {
    const { settings, keptUpAt, played, log } = this;
    const worker = new Worker(new URL('./rehearsal-thread.js', import.meta.url), {
      workerData: { ...settings, keptUpAt },
    });
    const pulse = setInterval(() => {
      const [first] = played.values() as Iterable<Played | undefined>;
      if (!first?.shore.isBehind?.()) Atomics.store(keptUpAt, 0, BigInt(Date.now()));
    }, PULSE);
    worker.on('message', (message: FromSea) => this.hear(worker, message));
    worker.on('error', (err) =>
      log.error({ err }, 'The simulated vehicles have failed. Start again to resume them.'),
    );
    return worker.on('exit', () => {
      clearInterval(pulse);
      this.worker = undefined;
      for (const id of played.keys())
        this.hear(worker, { id, kind: 'ended', error: 'Its simulator has stopped.' });
    });
  }

  private hear(worker: Worker, message: FromSea): void {
    const { id } = message;
    const played = this.played.get(id);
    if (message.kind === 'started') played?.started(message.links);
    if (message.kind === 'satellite') played?.shore.receiveSatellite(message.message);
    if (message.kind === 'url')
      void played?.shore.url().then((url) => worker.postMessage({ id, kind: 'url', url }));
    if (message.kind !== 'ended') return;
    this.played.delete(id);
    played?.ended(new Error(message.error));
  }
}
