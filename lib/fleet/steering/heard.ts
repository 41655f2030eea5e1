import type { Campaign } from '#lib/campaign/campaign';
import type { CampaignVehicle } from '#lib/campaign/resolve-vehicle';
import type { Heard } from '#lib/planning/strategy';
import type { LogFetch } from '#proto/events';

/** Where a vehicle's readings of a field reach the map, and if that is not everywhere, why. */
export function hearingOf(
  campaign: Campaign,
  { name, links, sensors, maxDepth }: CampaignVehicle,
  field: string,
  log?: Pick<LogFetch, 'state' | 'reason'>,
): { heard: Heard; warning?: string } {
  if (!sensors.includes(field))
    return {
      heard: 'nowhere',
      warning: `${name} has no ${field} sensor, so it teaches that map nothing. Add it to its sensors, or name another field in its strategy.`,
    };
  // One with no link is only ever simulated.
  if (links.length === 0) return { heard: 'everywhere' };
  const carriers = links.filter(
    ({ can }) => can.carriesReadings && (can.quantities?.includes(field) ?? true),
  );
  if (carriers.length === 0) {
    const names = links.map((link) => link.name).join(' or ');
    return {
      heard: 'nowhere',
      warning: `No reading of ${field} comes from ${name} by ${names}, so the map learns nothing until its log is imported. Give it a link that carries them.`,
    };
  }
  const hasFailed = log?.state === 'failed';
  const hasRadio =
    maxDepth === 0 ||
    log?.state === 'live' ||
    (campaign.simulated === true && campaign.settings.simulation.radio === 'always');
  // A link that fetches the log is dialled by the gateway. A vehicle that calls brings its own readings.
  if (
    hasRadio ||
    carriers.some(
      ({ can }) => can.worksUnderWater || (can.catchesUp && !(hasFailed && can.caller === 'gateway')),
    )
  )
    return { heard: 'everywhere' };
  const cure = hasFailed
    ? `Its log cannot be fetched: ${log.reason}`
    : 'Turn on its link’s ftp, or give it the onboard agent.';
  return {
    heard: 'surface',
    warning: `${name} has no radio under water, so its dive readings do not reach the map, and the planner counts only on those from the surface. ${cure}`,
  };
}
