import { ANY_ENTITY, ANY_SYSTEM, ENTITY_QUERY, SYNC } from '#lib/protocols/imc/constants';
import { encodeFrame, type Frame } from '#lib/protocols/imc/frame';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { ImcSession } from './imc-session.js';
import { type Message, message } from '#lib/protocols/imc/message';
import { ReferenceGuide } from './reference-guide.js';
import type { ImcSettings } from './settings.js';
import { Interval } from '../interval.js';
import type { Conversation } from '../line.js';
import type { LinkContext } from '../link.js';
import { hostAndPort, type Wire } from '../network.js';

/** Who we are to the vehicle. */
export interface ImcRole {
  src: number;
  /** Hears of each start, stop or abort that someone else sends it. */
  onForeignCommand?: (what: string) => void;
}

/** One connection's IMC: frames in, and heartbeats, announcements and references out. */
export class ImcConversation implements Conversation {
  readonly session: ImcSession;
  private readonly reader: FrameReader;
  private readonly guide: ReferenceGuide;
  private readonly heartbeats = new Interval(1);
  private readonly announcements = new Interval(10);
  /** Entity ids change at a reboot, which can pass unseen. */
  private readonly entityQueries = new Interval(10);
  private readonly references = { ourClock: new Interval(1), itsClock: new Interval(1) };

  constructor(
    { state, reporter }: LinkContext,
    private readonly settings: ImcSettings,
    role: ImcRole,
    private readonly wire: Wire,
    private readonly local: { host: string; port: number },
  ) {
    this.session = new ImcSession(state.name, reporter, settings.imcId, role);
    if (settings.type === 'imc-udp') this.session.telemetry.ctdLabel = settings.ctd;
    this.reader = new FrameReader((junk) => reporter.undecoded(junk, 'Not an IMC frame'));
    this.guide = new ReferenceGuide(state, reporter);
  }

  get heardAt(): number | undefined {
    return this.session.heard?.last;
  }

  receive(bytes: Uint8Array, now: number): void {
    const frames = this.reader.push(bytes);
    if (this.settings.type === 'imc-udp') frames.push(...this.reader.end());
    for (const frame of frames) this.accept(frame, now);
  }

  /** One frame to a datagram: the vehicle reads no more. */
  send(output: Message, now: number): void {
    this.wire.send(this.session.encode(output, now));
  }

  tick(now: number): void {
    const { heard, telemetry } = this.session;
    if (heard && now - heard.last > 3) telemetry.joiner.flush();
    if (this.settings.type === 'imc-udp') this.greet(now, this.settings.announcePort);
    else if (heard && this.heartbeats.isDue(now)) this.send(message('Heartbeat'), now);
    if (this.references.ourClock.isDue(now)) this.steer(now);
  }

  end(now: number): void {
    for (const frame of this.reader.end()) this.session.accept(frame, now);
    this.session.telemetry.joiner.flush();
  }

  private accept(frame: Frame, now: number): void {
    const input = this.session.accept(frame, now);
    if (!input) return;
    // A simulated vehicle's clock can run faster than ours, and its time-outs with it.
    const hasMovedOn = this.guide.accept(input);
    if (hasMovedOn || (input.type === 'EstimatedState' && this.references.itsClock.isDue(frame.time)))
      this.steer(now);
  }

  private steer(now: number): void {
    const reference = this.guide.reference();
    if (reference) this.send(reference, now);
  }

  /** Over UDP nothing flows until we announce ourselves and send heartbeats. Until it answers, we try both dialects. */
  private greet(now: number, announcePort: number): void {
    const { session, wire } = this;
    const syncs = session.heard ? [session.sync] : Object.values(SYNC);
    const say = (output: Message, dst: number, port?: number): void => {
      for (const sync of syncs) {
        wire.send(
          encodeFrame(
            { ...session.identity, sync, littleEndian: true, time: now, dst, dstEntity: ANY_ENTITY },
            output,
          ),
          port,
        );
      }
    };
    if (this.announcements.isDue(now)) {
      const services = `imc+udp://${hostAndPort(this.local.host, this.local.port)}/`;
      say(message('Announce', { sys_name: 'halocline', owner: ANY_SYSTEM, services }), 0, announcePort);
    }
    if (this.heartbeats.isDue(now)) say(message('Heartbeat'), session.system ?? ANY_SYSTEM);
    if (session.heard && this.entityQueries.isDue(now))
      this.send(message('EntityList', { op: ENTITY_QUERY }), now);
  }
}
