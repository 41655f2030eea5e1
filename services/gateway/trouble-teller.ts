import type { StorageReport } from '#proto/journal';
import type { Bus } from '#runtime/journal/bus/bus';
import type { Log } from '#runtime/service/log';

/**
 * Logs a trouble as it begins, and tells control, which raises the alarm. Call it every few seconds with what is
 * wrong, since control forgets what is not repeated.
 */
export function troubleTeller(
  bus: Bus,
  log: Log,
  about: Omit<StorageReport, 'trouble'>,
): (trouble: string | undefined) => void {
  let earlier: string | undefined;
  return (trouble) => {
    if (trouble && !earlier) log.warn(trouble);
    const storage = { ...about, trouble: trouble ?? '' };
    if (trouble ?? earlier) bus.announce({ campaign: '', head: 0, events: [], settled: [], storage });
    earlier = trouble;
  };
}
