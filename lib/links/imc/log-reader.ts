import { Gunzip, gzipSync } from 'fflate';
import { DecodeError } from '#lib/core/bytes/byte-reader';
import { quantityInImc } from '#lib/data/quantities';
import { decodeFrame, type Frame } from '#lib/protocols/imc/frame';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { LAYOUTS } from '#lib/protocols/imc/layouts';
import { type Listener, Telemetry } from '#lib/protocols/imc/telemetry';

const NOTHING = gzipSync(new Uint8Array());
/** Small, since a piece can unpack to a thousand times its size. */
const PIECE = 16 * 1024;

/** Whose frames to read, and from when by its own clock. */
export interface LogScope {
  platform: string;
  system: number;
  since: number;
  ctdLabel: string | undefined;
}

/** Reads part of an LSF log as it arrives. A log that is still open is a run of gzip members, each whole in itself. */
export class LogReader {
  /** Bytes after which reading could start afresh, and miss nothing. */
  settled = 0;
  newest = -Infinity;
  fixes = 0;
  /** Whether it holds another vehicle's positions. */
  isForeign = false;
  /** Of the sensors' messages, valid or not. */
  readonly quantities = new Set<string>();
  private readonly frames = new FrameReader();
  private readonly telemetry: Telemetry;
  private readonly gunzip: Gunzip | undefined;
  private received = 0;

  constructor(
    private readonly scope: LogScope,
    isPacked: boolean,
    listener: Listener,
  ) {
    const fix: Listener['fix'] = (found) => (this.fixes++, listener.fix(found));
    this.telemetry = new Telemetry(scope.platform, { ...listener, fix }, quantityInImc);
    this.telemetry.ctdLabel = scope.ctdLabel ?? this.telemetry.ctdLabel;
    if (!isPacked) return;
    this.gunzip = new Gunzip((plain) => this.read(plain));
    this.gunzip.onmember = (offset) => {
      if (this.frames.held === 0 && offset <= this.received) this.settled = offset;
    };
  }

  /** Throws if the bytes are not what their name says. */
  push(bytes: Uint8Array): void {
    this.received += bytes.length;
    if (!this.gunzip) {
      this.read(bytes);
      this.settled = this.received - this.frames.held;
    }
    for (let at = 0; this.gunzip && at < bytes.length; at += PIECE)
      this.gunzip.push(bytes.subarray(at, at + PIECE));
  }

  end(): void {
    try {
      // A member is known to be whole only once another starts.
      this.gunzip?.push(NOTHING, true);
    } catch {
      // It was cut short, and will be read again.
    }
    this.telemetry.joiner.flush();
  }

  private read(plain: Uint8Array): void {
    for (const frame of this.frames.push(plain)) {
      if (frame.src !== this.scope.system) this.isForeign ||= frame.id === LAYOUTS.EstimatedState.id;
      else if (frame.time >= this.scope.since) this.accept(frame);
    }
  }

  private accept(frame: Frame): void {
    this.newest = Math.max(this.newest, frame.time);
    try {
      const message = decodeFrame(frame);
      if (!message) return;
      const quantity = quantityInImc(message.type);
      if (quantity) this.quantities.add(quantity);
      this.telemetry.accept(frame, message);
    } catch (error) {
      // A log holds plans with maneuvers that we have no layout for.
      if (!(error instanceof DecodeError)) throw error;
    }
  }
}
