import { LINK_CLOSED, type Reporter } from '#lib/fleet/reporter';
import type { VehicleState } from '#lib/fleet/vehicle-state';
import type { Event } from '#proto/events';
import { Dispatcher } from './dispatcher.js';
import type { Link } from './link.js';
import { ReportBatch } from './report-batch.js';

export interface ChannelHost {
  now(): number;
  /** Resolves once the events would survive a crash. */
  store(events: Event[]): Promise<void>;
  warn(message: string): void;
}

/** Everything between one vehicle and the journal: its links, their reports, and its commands. */
export class VehicleChannel {
  readonly dispatcher: Dispatcher;
  private readonly links: Link[] = [];
  private readonly batch: ReportBatch;
  private hasWarnedOfJunk = false;

  constructor(
    campaign: string,
    private readonly state: VehicleState,
    private readonly host: ChannelHost,
  ) {
    this.batch = new ReportBatch({ campaign, vehicle: state.name, actor: 'gateway' });
    this.dispatcher = new Dispatcher(state, this.links, (stage, time) => {
      this.batch.add({ $case: 'stage', stage }, time);
      return this.flush();
    });
  }

  attach(name: string, open: (reporter: Reporter) => Link): void {
    const { batch, host } = this;
    this.links.push(
      open({
        fix: (fix) => batch.addFix(fix),
        reading: (observation) => batch.addReading(observation),
        status: (time, status) => batch.addStatus(time, status),
        evidence: (time, judge) => this.dispatcher.weigh(time, judge),
        link: (up, reason) => batch.addLink(name, up, reason, host.now()),
        undecoded: (bytes, reason) => {
          if (!this.hasWarnedOfJunk)
            host.warn(`${this.state.name}: skipped ${bytes.length} bytes on ${name}. ${reason}.`);
          this.hasWarnedOfJunk = true;
        },
      }),
    );
  }

  flush(): Promise<void> {
    return this.host.store(this.batch.take(this.host.now()));
  }

  async close(): Promise<void> {
    for (const link of this.links) {
      link.close();
      this.batch.addLink(link.name, false, LINK_CLOSED, this.host.now());
    }
    await this.flush();
  }
}
