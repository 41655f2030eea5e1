import { type ReactNode, useEffect } from 'react';
import { create } from 'zustand';
import { useLive } from '../live/store';
import { Dialog } from '../ui/dialog';
import { chooseLayer, selectVehicle, setDraft, toggleTool, useRoom } from './room-state';

export const useHelp = create(() => ({ isOpen: false }));

/** No key moves a vehicle: a stray press must be harmless. */
const KEYS: Record<string, [meaning: string, action: () => void] | undefined> = {
  f: ['Fleet', () => useRoom.setState({ tab: 'fleet' })],
  a: ['Alarms, and all else that needs you', () => useRoom.setState({ tab: 'queue' })],
  p: ['Progress', () => useRoom.setState({ tab: 'progress' })],
  l: ['Logbook', () => useRoom.setState({ tab: 'logbook' })],
  v: ['Map of the mean value', () => chooseLayer({ measure: 'mean' })],
  u: ['Map of the uncertainty', () => chooseLayer({ measure: 'sd' })],
  e: ['Map of the excursion probability', () => chooseLayer({ measure: 'excursion' })],
  m: ['Measure', () => toggleTool('measure')],
  s: ['Draw a section', () => toggleTool('section')],
  Escape: ['Stop drawing', () => setDraft(undefined)],
  '?': ['This list', () => useHelp.setState({ isOpen: true })],
};

const OTHERS = [
  ['1 to 9', 'Select a vehicle'],
  ['Arrows, +, −', 'Move and zoom the map, once it has the focus'],
  ['Enter', "While drawing, put a point at the map's centre"],
];

function onKey(event: KeyboardEvent): void {
  const { key, target, ctrlKey, metaKey, altKey } = event;
  const typing = key === 'Escape' ? 'dialog' : 'dialog, input:not([type=range]), textarea, select';
  if (ctrlKey || metaKey || altKey || (target instanceof Element && target.closest(typing))) return;
  const vehicle = /^[1-9]$/.test(key) ? useLive.getState().live?.vehicles.at(Number(key) - 1) : undefined;
  if (vehicle) selectVehicle(vehicle.name, vehicle.position);
  KEYS[key]?.[1]();
}

export function Shortcuts(): ReactNode {
  const { isOpen } = useHelp();
  useEffect(() => {
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  }, []);
  if (!isOpen) return null;
  return (
    <Dialog title="Keys" onClose={() => useHelp.setState({ isOpen: false })}>
      <table>
        <tbody>
          {[...OTHERS, ...Object.entries(KEYS).map(([key, entry]) => [key, entry?.[0]])].map(
            ([key, meaning]) => (
              <tr key={key}>
                <th scope="row">
                  <kbd>{key}</kbd>
                </th>
                <td>{meaning}</td>
              </tr>
            ),
          )}
        </tbody>
      </table>
    </Dialog>
  );
}
