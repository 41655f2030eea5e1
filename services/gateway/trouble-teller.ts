import type { StorageReport } from '#proto/journal';
import type { Bus } from '#runtime/journal/bus/bus';
import type { Log } from '#runtime/service/log';

type About = Omit<StorageReport, 'trouble'>;

/** Tells control, which raises the alarm, or with no trouble clears it. Control forgets what is not repeated. */
export function announceTrouble(bus: Bus, about: About, trouble: string | undefined): void {
  bus.announce({
    campaign: '',
    head: 0,
    events: [],
    settled: [],
    storage: { ...about, trouble: trouble ?? '' },
  });
}

/** To be called every few seconds with what is wrong. It also logs a trouble as it begins. */
export function troubleTeller(bus: Bus, log: Log, about: About): (trouble: string | undefined) => void {
  let earlier: string | undefined;
  return (trouble) => {
    if (trouble && !earlier) log.warn(trouble);
    if (trouble ?? earlier) announceTrouble(bus, about, trouble);
    earlier = trouble;
  };
}
