import { createSocket } from 'node:dgram';
import type { AisSettings } from '#lib/campaign/fleet-schema';
import { hostAndPort } from '#lib/links/network';
import { listenError } from '#runtime/system/ports';
import { sockets } from '#runtime/system/sockets';
import { messageOf } from '#lib/core/input-error';

const MAX_LINE = 1000;
/** Any sentence shows that the receiver lives, such as its own position. */
const NMEA = /[!$][A-Z]{2}\w{3,},/;
/** Seconds. A connection whose far end has vanished never closes by itself, so a quiet one is dialled anew. */
const [REDIAL_QUIET, RETRY, GRACE] = [60, 2, 10];

/** The lines of an AIS receiver, over a socket that is opened again whenever it fails or falls silent. */
export class AisFeed {
  private wire: { close(): void } | undefined;
  private openedAt = -Infinity;
  private heardAt: number;
  private fault: { cause: string; since: number } | undefined;

  constructor(
    private readonly settings: AisSettings,
    private readonly now: () => number,
    private readonly hear: (line: string) => void,
  ) {
    this.heardAt = now();
    this.tick();
  }

  tick(): void {
    const { transport, silence } = this.settings;
    const quiet = this.now() - Math.max(this.heardAt, this.openedAt);
    if (transport === 'tcp' && quiet > Math.min(REDIAL_QUIET, silence || Infinity)) this.close();
    if (this.wire || this.now() - this.openedAt < RETRY) return;
    this.openedAt = this.now();
    this.wire = transport === 'tcp' ? this.dial() : this.listen();
  }

  whyDown(): string | undefined {
    const { host, port, silence } = this.settings;
    const isSilent = silence > 0 && this.now() - this.heardAt > silence;
    const cause =
      this.fault && this.now() - this.fault.since > GRACE
        ? this.fault.cause
        : isSilent && `it has been silent for over ${silence} s`;
    return cause
      ? `No AIS from ${hostAndPort(host, port)}, so ships are not being avoided: ${cause}.`
      : undefined;
  }

  close(): void {
    this.wire?.close();
    this.wire = undefined;
  }

  private take(text: string): void {
    if (!NMEA.test(text)) return;
    [this.heardAt, this.fault] = [this.now(), undefined];
    for (const line of text.split(/[\r\n]+/)) this.hear(line);
  }

  private fail(cause: string): void {
    this.close();
    this.fault = { cause: cause.replace(/\.$/, ''), since: this.fault?.since ?? this.now() };
  }

  private dial(): { close(): void } {
    let rest = '';
    return sockets(this.settings, {
      opened: () => void (this.fault = undefined),
      received: (bytes) => {
        const text = rest + Buffer.from(bytes).toString('latin1');
        const end = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1;
        this.take(text.slice(0, end));
        rest = text.slice(end).slice(-MAX_LINE);
      },
      closed: (cause) => this.fail(cause),
    });
  }

  private listen(): { close(): void } {
    const { host, port } = this.settings;
    return createSocket(host.includes(':') ? 'udp6' : 'udp4')
      .on('listening', () => (this.fault = undefined))
      .on('message', (bytes) => this.take(bytes.toString('latin1')))
      .on('error', (error) => this.fail(messageOf(listenError(error, host, port, 'fleet.ais.port'))))
      .bind(port, host);
  }
}
