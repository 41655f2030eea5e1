import { expect, it } from 'vitest';
import { Command, Event } from '#proto/events';
import { VehicleState } from './vehicle-state.js';

it("lets go of old decisions' candidates, but not of an open one's, nor of the tour to go on from", () => {
  const state = new VehicleState('auv', 'auto');
  const place = { lat: 63, lon: 10, depth: 0 };
  const decision = { strategy: 'lookahead', tour: [place], candidates: [{ waypoints: [place], score: 1 }] };
  const stages = ['done', 'done', 'executing', ...Array(6).fill('rejected')];
  for (const [k, stage] of stages.entries()) {
    const command = Command.create({ id: `c${k}`, type: 'path', decision });
    state.apply(Event.create({ body: { $case: 'command', command } }));
    state.apply(Event.create({ body: { $case: 'stage', stage: { command: command.id, stage } } }));
  }
  expect(state.commands.map((command) => command.decision.candidates.length)).toEqual([
    0, 1, 1, 0, 0, 1, 1, 1, 1,
  ]);
  expect(state.lastDoneBy('lookahead')).toMatchObject({ id: 'c1', decision: { tour: [place] } });
});
