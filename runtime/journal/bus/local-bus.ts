import { randomUUID } from 'node:crypto';
import { BroadcastChannel } from 'node:worker_threads';
import { type Event, EventBatch } from '#proto/events';
import { EncodedAnnouncement } from '#proto/journal';
import { type Closable, Teardown } from '#runtime/service/teardown';
import { encodeBatch } from '../encode-batch.js';
import { BatchQueue } from './batch-queue.js';
import { type Bus, checkSize, type Listener } from './bus.js';

type Note =
  | { kind: 'submit'; key: string; bytes: Uint8Array }
  | { kind: 'taken'; keys: string[] }
  | { kind: 'consuming' }
  | { kind: 'announce'; bytes: Uint8Array };

const MAX_UNTAKEN = 1024;

/** The bus within one process. Instances of the same name reach one another across worker threads. */
export class LocalBus implements Bus {
  private readonly teardown = new Teardown();
  private readonly sender: BroadcastChannel;
  /** Submitted here and not yet taken by a consumer. */
  private readonly untaken = new Map<string, Note>();
  private readonly identity = randomUUID();
  private isClosed = false;

  constructor(private readonly name: string) {
    this.sender = this.teardown.add(new BroadcastChannel(name));
    this.subscribe((note) => {
      if (note.kind === 'taken') for (const key of note.keys) this.untaken.delete(key);
      if (note.kind === 'consuming') for (const submission of this.untaken.values()) this.post(submission);
    });
  }

  async submit(...events: Event[]): Promise<void> {
    const key = `${this.identity}/${events.map(({ campaign, id }) => `${campaign}/${id}`).join()}`;
    const note: Note = { kind: 'submit', key, bytes: checkSize(encodeBatch(events)) };
    if (this.untaken.size >= MAX_UNTAKEN) throw new Error('The bus is full.');
    this.untaken.set(key, note);
    this.post(note);
    return Promise.resolve();
  }

  consume(accept: (events: Event[]) => Promise<void>): Promise<Closable> {
    const consumer = this.teardown.add(new Teardown());
    const queue = consumer.add(
      new BatchQueue<{ key: string; bytes: Uint8Array }>(async (notes) => {
        await accept(notes.flatMap(({ bytes }) => EventBatch.decode(bytes).events));
        this.post({ kind: 'taken', keys: notes.map(({ key }) => key) });
      }),
    );
    consumer.add(
      this.subscribe((note) => {
        if (note.kind === 'submit') queue.add(note.key, note);
      }),
    );
    this.post({ kind: 'consuming' });
    return Promise.resolve(consumer);
  }

  announce(announcement: EncodedAnnouncement): void {
    this.post({ kind: 'announce', bytes: checkSize(EncodedAnnouncement.encode(announcement).finish()) });
  }

  listen(hear: Listener): Promise<Closable> {
    return Promise.resolve(
      this.subscribe((note) => {
        if (note.kind === 'announce') hear(EncodedAnnouncement.decode(note.bytes));
      }),
    );
  }

  isConnected(): boolean {
    return !this.isClosed;
  }

  close(): Promise<void> {
    this.isClosed = true;
    return this.teardown.close();
  }

  private post(note: Note): void {
    if (!this.isClosed) this.sender.postMessage(note);
  }

  /** A channel does not hear itself, so each subscription has its own. */
  private subscribe(hear: (note: Note) => void): Closable {
    const channel = this.teardown.add(new BroadcastChannel(this.name));
    channel.onmessage = (message) => hear((message as { data: Note }).data);
    return channel;
  }
}
