import { Fleet } from '#lib/fleet/fleet';
import { TrailSet } from '#lib/replay/trail-set';
import type { Event } from '#proto/events';
import type { DefinedCampaign } from '#runtime/journal/open-definition';

/** A campaign and its vehicles at the journal's end. It keeps their trails, since thinning the tables takes seconds. */
export class CampaignState extends Fleet<DefinedCampaign> {
  readonly trails = new TrailSet(this.members.size);

  override apply(event: Event): void {
    super.apply(event);
    this.trails.apply(event);
  }
}
