import { useMemo } from 'react';
import type { AlarmView, AttentionView } from '#lib/api/room-views';
import { useLive } from '../live/store';
import { useUserName } from '../session/session';
import { useList } from '../session/use-resource';
import { type Item, queueOf } from './queue';

/** Milliseconds. A hidden tab must still sound. */
const POLLING = { refreshInterval: 2000, dedupingInterval: 1000, refreshWhenHidden: true };

export interface Queue {
  items: Item[];
  /** Acknowledged, and still active. */
  standing: { campaign: string; alarm: AlarmView }[];
  /** False until every campaign has been heard from, and while they cannot be. */
  isWhole: boolean;
}

/** The present of every campaign, even during a replay: the one on show by its feed, and the others by asking. */
export function useQueue(): Queue {
  const me = useUserName();
  const { data, error } = useList<AttentionView>('attention', POLLING);
  const campaign = useLive(({ live }) => live?.campaign);
  const alarms = useLive(({ live }) => live?.alarms);
  const vehicles = useLive(({ live }) => live?.vehicles);
  return useMemo(() => {
    const others = (data ?? []).filter((each) => each.campaign !== campaign?.name);
    const all =
      campaign?.finishedAt === null && alarms && vehicles
        ? [{ campaign: campaign.name, simulated: campaign.simulated, alarms, vehicles }, ...others]
        : others;
    return {
      items: queueOf(all, me),
      standing: all.flatMap((each) =>
        each.alarms.flatMap((alarm) =>
          alarm.acknowledged && !alarm.clearedAt ? { campaign: each.campaign, alarm } : [],
        ),
      ),
      isWhole: data !== undefined && !error && campaign !== undefined,
    };
  }, [data, error, campaign, alarms, vehicles, me]);
}
