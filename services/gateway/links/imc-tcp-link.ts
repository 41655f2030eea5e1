import { connect, type Socket } from 'node:net';
import type { LinkSettings } from '#lib/campaign/link-schema';
import { type CommandRecord, isHalt } from '#lib/fleet/commands';
import type { Reporter } from '#lib/fleet/reporter';
import { commandMessage } from '#lib/imc/command-message';
import { FrameReader } from '#lib/imc/frame-reader';
import { ImcSession } from '#lib/imc/imc-session';
import { message } from '#lib/imc/message';
import { messageOf } from '#lib/input-error';
import { now } from '#runtime/clock';
import { errorCode } from '#runtime/system/files';
import { hostAndPort } from '#runtime/system/ports';
import type { Link } from '#lib/links/link';

/** All in seconds. The vehicle sends no heartbeat here, so any frame counts as a sign of life. */
const SILENCE_LIMIT = 15;
const RECENTLY = 3;
const FIRST_RETRY = 0.25;
const LONGEST_RETRY = 5;

const CAUSES = new Map<unknown, string>([
  ['ECONNREFUSED', 'connection refused'],
  ['ECONNRESET', 'connection reset'],
  ['ENOTFOUND', 'no such host'],
  ['EHOSTUNREACH', 'no route to it'],
]);

interface Connection {
  socket: Socket;
  session: ImcSession;
  openedAt: number;
}

/** IMC to a vehicle's TCP server, dialled again with back-off for as long as it takes. */
export class ImcTcpLink implements Link {
  private connection: Connection | undefined;
  private retry: NodeJS.Timeout | undefined;
  private wait = FIRST_RETRY;
  private readonly pulse = setInterval(() => this.beat(), 1000);

  constructor(
    readonly name: string,
    private readonly vehicle: string,
    private readonly settings: LinkSettings,
    private readonly reporter: Reporter,
  ) {
    this.dial();
  }

  canSend(command: CommandRecord, time: number): boolean {
    const session = this.connection?.session;
    if (!session?.heard) return false;
    // Bytes written to a vehicle that has just dived would wait in the socket, and arrive late.
    return isHalt(command) || (time - session.heard.last < RECENTLY && session.knowsPlan(time));
  }

  mayStillDeliver(sentAt: number): boolean {
    return this.connection !== undefined && this.connection.openedAt <= sentAt;
  }

  send(command: CommandRecord, time: number): Promise<void> {
    this.connection?.socket.write(this.connection.session.encode(commandMessage(command), time));
    return Promise.resolve();
  }

  close(): void {
    clearInterval(this.pulse);
    clearTimeout(this.retry);
    const { connection } = this;
    this.connection = undefined;
    connection?.socket.destroy();
    connection?.session.telemetry.joiner.flush();
  }

  private dial(): void {
    const { host, port, imcId } = this.settings;
    const address = hostAndPort(host, port);
    const socket = connect({ host, port, noDelay: true });
    const session = new ImcSession(this.vehicle, this.reporter, imcId);
    const reader = new FrameReader((junk) => this.reporter.undecoded(junk, 'Not an IMC frame'));
    const connection = (this.connection = { socket, session, openedAt: now() });
    let cause = 'it closed the connection';

    socket.on('data', (chunk: Buffer) => {
      for (const frame of reader.push(chunk)) session.accept(frame, now());
      if (!session.heard) return;
      this.wait = FIRST_RETRY;
      this.reporter.link(true, `Connected to ${address}.`);
    });
    socket.on('error', (error) => (cause = CAUSES.get(errorCode(error)) ?? messageOf(error)));
    socket.on('close', () => {
      if (this.connection !== connection) return;
      this.connection = undefined;
      for (const frame of reader.end()) session.accept(frame, now());
      session.telemetry.joiner.flush();
      if (isSilent(connection)) cause = `no IMC from the vehicle for ${SILENCE_LIMIT} s`;
      this.reporter.link(
        false,
        `Cannot reach ${address} (${cause}). Retrying; check the vehicle, and the link's host and port.`,
      );
      this.retry = setTimeout(() => this.dial(), 1000 * this.wait);
      this.wait = Math.min(2 * this.wait, LONGEST_RETRY);
    });
  }

  private beat(): void {
    if (!this.connection) return;
    const { socket, session } = this.connection;
    if (isSilent(this.connection)) {
      // A reset, unlike a close, discards what the kernel has not yet delivered.
      if (socket.connecting) socket.destroy();
      else socket.resetAndDestroy();
    } else if (session.heard) {
      if (now() - session.heard.last > 1) session.telemetry.joiner.flush();
      socket.write(session.encode(message('Heartbeat'), now()));
    }
  }
}

function isSilent({ session, openedAt }: Connection): boolean {
  return now() - (session.heard?.last ?? openedAt) > SILENCE_LIMIT;
}
