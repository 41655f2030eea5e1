import { FrameReader } from '#lib/protocols/imc/frame-reader';
import { DuneLog } from '#lib/simulation/vehicles/dune-log';
import { connectTcp } from '#lib/simulation/vehicles/dune-ports';
import { SimulatedDune } from '#lib/simulation/vehicles/simulated-dune';
import { LinkedShore } from './linked-shore.js';

/** A simulated AUV and its shore, on one clock. Its radio and its FTP server work at the surface, unless `isTethered`. */
export class SteeredAuv extends LinkedShore {
  isTethered = false;
  isRadioOff = false;
  track = [];
  /** Every valid salinity that it measured, by its stamp. */
  measured = new Map();
  /** Each transfer: { path, offset, bytes }. */
  transfers = [];
  /** Gives how many of a transfer's bytes get through. */
  cutAfter = (size) => size;

  constructor(campaign, start = {}) {
    super(campaign);
    const dune = (this.dune = new SimulatedDune(campaign, this.member.vehicle, 0xd1, this.now));
    Object.assign(dune.state.motion, start);
    this.log = new DuneLog(dune);
    this.port = connectTcp(dune, (bytes) => this.hasRadio && this.receive(bytes));
    dune.listeners.add(({ type, fields }, frame) => {
      if (type === 'Salinity')
        this.measured.set(new FrameReader().push(frame())[0].time, Math.fround(fields.value));
    });
    this.files = () => ({
      list: async (path) => this.log.list(path),
      read: async (path, offset, take) => {
        const whole = this.log.read(path).subarray(offset);
        const bytes = whole.subarray(0, this.cutAfter(whole.length));
        this.transfers.push({ path, offset, bytes: bytes.length });
        for (let at = 0; at < bytes.length; at += 1461) take(bytes.subarray(at, at + 1461));
        if (bytes.length < whole.length) throw new Error('The link dropped');
      },
      close() {},
    });
  }

  get hasRadio() {
    return !this.isRadioOff && (this.isTethered || this.dune.isAtSurface);
  }

  async run(seconds, isOver = () => false) {
    for (const end = this.now + seconds; this.now < end && !isOver(); this.now += 0.5) {
      for (const bytes of this.written.splice(0)) if (this.hasRadio) this.port.receive(bytes);
      this.dune.step();
      this.track.push(this.dune.state.motion);
      this.channel.tick();
      // A fetch is a chain of promises, and runs to its end here.
      await new Promise(setImmediate);
      await this.settle();
    }
  }

  /** Orders it, and runs until it has ended. */
  async carryOut(command) {
    await this.run(2);
    const record = this.order({ id: `c${this.state.commands.length}`, type: 'path', ...command });
    await this.run(2000, () => !this.state.open.includes(record));
    return record;
  }
}
