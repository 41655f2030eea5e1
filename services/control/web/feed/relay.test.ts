import { expect, it } from 'vitest';
import { Event } from '#proto/events';
import { CampaignState } from '#services/control/store/journal/campaign-state';
import { at, fjord, open } from '#test/campaigns';
import { quietLog as log } from '#test/quiet-log';
import { Relay } from './relay.js';

it("sends a late stage of an old command with that command's candidates", async () => {
  const state = new CampaignState(await open(fjord()));
  const events = [];
  const record = (body) => {
    events.push(
      Event.create({ campaign: 'fjord', vehicle: 'auv-1', actor: 'planner', seq: events.length + 1, body }),
    );
    state.apply(events.at(-1));
  };
  const reaches = (command, stage) => record({ $case: 'stage', stage: { command, stage } });
  const candidates = [{ waypoints: [{ ...at(100, 200), depth: 1 }], score: 7 }];
  for (const id of 'abcdef') {
    record({ $case: 'command', command: { id, type: 'path', decision: { strategy: 'myopic', candidates } } });
    reaches(id, 'expired');
  }
  expect(state.members.get('auv-1').state.command('a').decision.candidates).toEqual([]);

  const journal = {
    announced: { after: (_, seq) => events.slice(seq) },
    readAt: async (_name, _seq, look) => look(state),
  };
  const findMany = async ({ where }) =>
    where.seq.in.map((seq) => ({ event: Event.encode(events[seq - 1]).finish() }));
  const sent = [];
  const audience = { emit: (name, { command }) => name === 'command' && sent.push(command) };
  const relay = new Relay(
    audience,
    { journal, database: { journalEntry: { findMany } }, log },
    'fjord',
    state.seq,
  );
  reaches('a', 'done');
  relay.reach(state.seq);
  await expect.poll(() => sent).toMatchObject([{ id: 'a', decision: { candidates } }]);
});
