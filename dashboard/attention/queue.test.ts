import { expect, it } from 'vitest';
import { queueOf } from './queue';

const alarm = (id, severity, rest = {}) => ({ id, severity, raisedAt: '2026-05-27T10:00:00Z', ...rest });
const proposing = (id, time) => ({
  steering: 'shore',
  command: { id, stage: 'proposed', history: [{ time }] },
});
const asked = (name, pilot) => ({
  name,
  pilot: { name: pilot, since: '2026-05-27T09:00:00Z', requests: ['per'] },
});

it('puts every campaign in one order, with real vehicles before a rehearsal', () => {
  const campaigns = [
    { campaign: 'practice', simulated: true, alarms: [alarm('leak', 'critical')], vehicles: [] },
    {
      campaign: 'fjord',
      simulated: false,
      alarms: [
        alarm('over', 'critical', { clearedAt: '2026-05-27T10:01:00Z' }),
        alarm('seen', 'critical', { acknowledged: { actor: 'kari' } }),
        alarm('battery', 'warning'),
      ],
      vehicles: [asked('mine', 'kari'), asked('theirs', 'ola'), proposing('later', '2026-05-27T10:05:00Z')],
    },
    {
      campaign: 'lake',
      simulated: false,
      alarms: [alarm('drift', 'critical')],
      vehicles: [proposing('sooner', '2026-05-27T10:02:00Z')],
    },
  ];
  expect(queueOf(campaigns, 'kari').map(({ key }) => key)).toEqual([
    'lake/drift',
    'fjord/battery',
    'lake/sooner',
    'fjord/later',
    'fjord/pilot/mine',
    'fjord/over',
    'practice/leak',
  ]);
});
