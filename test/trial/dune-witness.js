import { EventEmitter } from 'node:events';
import { connect } from 'node:net';
import { setTimeout } from 'node:timers';
import { fixFrom } from '#lib/protocols/imc/estimated-state';
import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { tryDecode } from '#lib/simulation/vehicles/simulated-dune';

/** A second client of DUNE's TCP port, which only listens and is never cut off. It emits each `fix`. */
export class Witness extends EventEmitter {
  track = [];
  /** Each valid salinity: { time, depth }. */
  salinities = [];
  /** Each START that DUNE was sent: { id, time, plan }. */
  starts = [];
  /** Whether a plan was running at DUNE's last report, and which. */
  running = undefined;
  #socket;
  #isClosed = false;

  constructor(host, port) {
    super();
    this.#dial(host, port);
  }

  get fix() {
    return this.track.at(-1);
  }

  close() {
    this.#isClosed = true;
    this.#socket.destroy();
  }

  #dial(host, port) {
    const reader = new FrameReader();
    this.#socket = connect(port, host)
      .on('data', (chunk) =>
        reader.push(chunk).forEach((frame) => this.#hear(frame.time, tryDecode(frame) ?? {})),
      )
      .on('error', () => undefined)
      .on('close', () => {
        this.emit('lost');
        if (!this.#isClosed) setTimeout(() => this.#isClosed || this.#dial(host, port), 200);
      });
  }

  #hear(time, { type, fields }) {
    const fix = type === 'EstimatedState' && fixFrom(time, fields);
    if (fix) this.emit('fix', this.track[this.track.push({ ...fix, running: this.running }) - 1]);
    if (type === 'Salinity' && fields.value >= 0) this.salinities.push({ time, depth: this.fix?.depth ?? 0 });
    if (type === 'PlanControlState') this.running = fields.state === 3 ? fields.plan_id : undefined;
    if (type === 'PlanControl' && fields.type === 0 && fields.op === 0)
      this.starts.push({ id: fields.plan_id, time: this.fix?.time, plan: { fields } });
  }
}
