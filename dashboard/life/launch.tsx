import { CircleCheck, CircleX, TriangleAlert } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { CheckView } from '#lib/api/life-views';
import type { VehicleView } from '#lib/api/views';
import { useMayCommand } from '../commanding/authority';
import { recentTime } from '../format/time';
import { request } from '../session/api';
import { usePath } from '../shell/campaign-name';
import { ActionButton } from '../ui/action-button';
import { Dialog, GuardedButton } from '../ui/dialog';
import { Form } from '../ui/form';

const TITLES: Record<CheckView['items'][number]['name'], string> = {
  link: 'Link',
  fix: 'Position',
  clock: 'Clock',
  battery: 'Battery',
  sensors: 'Sensors',
  'dive-readings': 'Readings from dives',
  'way-home': 'A way home',
  'link-loss': 'If the link drops',
};
const OUTCOMES = {
  pass: { Icon: CircleCheck, word: 'good', tone: 'good' },
  warn: { Icon: TriangleAlert, word: 'take care', tone: 'warning' },
  fail: { Icon: CircleX, word: 'fails', tone: 'critical' },
};

/** A vehicle's sortie: the check before it, its launch and its recovery. */
export function Sortie({ vehicle }: { vehicle: VehicleView }): ReactNode {
  const { name, launch } = vehicle;
  const path = usePath();
  const mayCommand = useMayCommand(vehicle);
  const [check, setCheck] = useState<CheckView>();
  const post = <Answer,>(action: string): Promise<Answer> =>
    request('POST', path('vehicles', name, action), {});
  const runCheck = (): Promise<void> => post<CheckView>('check').then(setCheck);
  const close = (): void => setCheck(undefined);
  return (
    <div className="row">
      <span className="grow">
        {launch
          ? `${launch.inferred ? 'Under way since' : 'Launched at'} ${recentTime(launch.time)}`
          : 'Not launched'}
      </span>
      {mayCommand && (!launch || launch.inferred) && (
        <ActionButton className="small" act={runCheck}>
          Check and launch
        </ActionButton>
      )}
      {mayCommand && launch && (
        <GuardedButton
          className="small"
          title={`Is ${name} on deck?`}
          warning="Its sortie ends, and its control becomes manual. This sends it nothing: stop it first."
          action="It is recovered"
          act={() => post('recover')}
        >
          Recover
        </GuardedButton>
      )}
      {check && (
        <Dialog title={`Before launching ${name}`} onClose={close}>
          <Form
            action={check.outcome === 'fail' ? 'Launch anyway' : 'Launch'}
            isDangerous={check.outcome === 'fail'}
            submit={() => post('launch').then(close)}
            onCancel={close}
          >
            <ul className="stack tight checks">
              {check.items.map(({ name: item, outcome, detail }) => {
                const { Icon, word, tone } = OUTCOMES[outcome];
                return (
                  <li key={item}>
                    <Icon className={`toned ${tone}`} />
                    <p>
                      <strong>
                        {TITLES[item]}: {word}.
                      </strong>{' '}
                      {detail}
                    </p>
                  </li>
                );
              })}
            </ul>
            <div className="heading">
              <small>This only advises. Launching starts its budget.</small>
              <ActionButton className="small" act={runCheck}>
                Check again
              </ActionButton>
            </div>
          </Form>
        </Dialog>
      )}
    </div>
  );
}
