import { AWASH } from '#lib/planning/vehicle';
import { Radio } from './dune-radio.js';
import { AFTERWARDS, COMMANDS, PLANNING, RESTART } from './dune-steps.js';
import { Witness } from './dune-witness.js';

/** An AUV under DUNE, behind a radio that may fail under water. */
export class DuneTrial {
  hasRadioBelow = true;
  isRadioOff = false;
  subject = {
    depths: [1, 3, 5],
    fields: {
      salinity: {
        prior: 30,
        covariance: { sd: 2, range: { lateral: 150, depth: 4 } },
        noise: 1,
        threshold: 30,
      },
    },
    vehicle: { name: 'auv' },
  };

  constructor(options, folder) {
    Object.assign(this, { options, folder, port: options.port ?? 6006 });
    [this.witness, this.radio] = [new Witness(options.host, this.port), new Radio(options.host)];
    // References need a link that never drops.
    this.witness.on('fix', ({ depth }) =>
      this.radio.set(
        !this.isRadioOff && (this.hasRadioBelow || this.guidance === 'reference' || depth < AWASH),
      ),
    );
    this.steps = options.campaign
      ? { ...PLANNING, ...AFTERWARDS }
      : { ...COMMANDS, ...PLANNING, ...AFTERWARDS, ...RESTART };
  }

  async link() {
    const { radio, guidance, options } = this;
    const [port, ftp] = [await radio.relay(this.port), { port: await radio.relayFtp(options.ftpPort) }];
    return { type: 'imc-tcp', guidance, host: '127.0.0.1', port, ftp };
  }

  close() {
    this.witness.close();
    this.radio.close();
  }
}
