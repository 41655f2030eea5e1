import { CircleUser } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { request } from '../session/api';
import { usePreferences } from '../session/preferences';
import { endSession, useSession } from '../session/session';
import { Dialog } from '../ui/dialog';
import { Form, Labelled } from '../ui/form';
import { Segmented } from '../ui/segmented';
import { toast } from '../ui/toasts';

export function UserMenu(): ReactNode {
  const user = useSession((session) => session.user);
  const { theme, notation } = usePreferences();
  const [isChanging, setIsChanging] = useState(false);
  const signOut = (): void =>
    void request('DELETE', 'session')
      .catch(() => undefined)
      .then(() => endSession(null));
  return (
    <>
      <button
        className="quiet user"
        popoverTarget="user-menu"
        aria-label={`${user?.name ?? ''}: account and display`}
      >
        <CircleUser /> <span>{user?.name}</span>
      </button>
      <div id="user-menu" popover="auto" className="card menu">
        <p>
          <strong>{user?.name}</strong> <span className="badge">{user?.role}</span>
        </p>
        <Segmented
          label="Theme"
          showLabel
          value={theme}
          options={{ light: 'Light', dark: 'Dark' }}
          onChange={(chosen) => usePreferences.setState({ theme: chosen })}
        />
        <Segmented
          label="Positions"
          showLabel
          value={notation}
          options={{ minutes: 'Degrees, minutes', decimal: 'Decimal degrees' }}
          onChange={(chosen) => usePreferences.setState({ notation: chosen })}
        />
        <div className="row">
          <button onClick={() => setIsChanging(true)}>Change password</button>
          <button onClick={signOut}>Sign out</button>
        </div>
      </div>
      {isChanging && (
        <Dialog title="Change your password" onClose={() => setIsChanging(false)}>
          <Form
            action="Change"
            submit={async (values) => {
              await request('PUT', 'session/password', values);
              setIsChanging(false);
              toast('Your password is changed.');
            }}
          >
            <Labelled label="Current password">
              <input name="current" type="password" autoComplete="current-password" required />
            </Labelled>
            <Labelled label="New password">
              <input name="password" type="password" autoComplete="new-password" minLength={8} required />
            </Labelled>
          </Form>
        </Dialog>
      )}
    </>
  );
}
