import { type ReactNode, useState } from 'react';
import type { AccountView } from '#lib/api/people';
import { ROLES } from '#lib/api/roles';
import { messageOf } from '#lib/core/input-error';
import { request } from '../session/api';
import { useList } from '../session/use-resource';
import { Dialog, GuardedButton } from '../ui/dialog';
import { Form, Labelled, options } from '../ui/form';
import { Loaded } from '../ui/states';
import { toast } from '../ui/toasts';
import { type Made, Secret } from './secret';

/** The accounts under a route, and a way to change one that then shows the result. */
function useAccounts(
  route: string,
): [ReturnType<typeof useList<AccountView>>, <T>(method: string, name: string, body?: object) => Promise<T>] {
  const accounts = useList<AccountView>(route);
  return [
    accounts,
    async <T,>(method: string, name: string, body?: object) => {
      const answer = await request<T>(
        method,
        method === 'POST' ? route : `${route}/${encodeURIComponent(name)}`,
        body,
      );
      await accounts.mutate();
      return answer;
    },
  ];
}

function NameAndRole({ kind }: { kind: string }): ReactNode {
  return (
    <>
      <Labelled label={`New ${kind}'s name`}>
        <input name="name" autoComplete="off" required />
      </Labelled>
      <Labelled label="Role">
        <select name="role" defaultValue="operator">
          {options(ROLES)}
        </select>
      </Labelled>
    </>
  );
}

export function Users(): ReactNode {
  const [users, change] = useAccounts('users');
  const [resetting, setResetting] = useState<string>();
  const close = (): void => setResetting(undefined);
  const password = (
    <input name="password" type="password" autoComplete="new-password" minLength={8} required />
  );
  return (
    <section className="card stack" aria-label="Users">
      <h2>Users</h2>
      <Loaded resource={users}>
        {(all) => (
          <ul className="accounts">
            {all.length === 0 && (
              <li className="muted">
                There are none yet. Give each person their own, so that the journal says who did what.
              </li>
            )}
            {all.map(({ name, role }) => (
              <li key={name} className="row">
                <strong className="grow">{name}</strong>
                <select
                  aria-label={`Role of ${name}`}
                  value={role}
                  onChange={({ target }) =>
                    void change('PATCH', name, { role: target.value }).catch((error: unknown) =>
                      toast(messageOf(error), true),
                    )
                  }
                >
                  {options(ROLES)}
                </select>
                <button className="small" onClick={() => setResetting(name)}>
                  Set password
                </button>
                <GuardedButton
                  className="danger small"
                  label={`Remove ${name}`}
                  title={`Remove ${name}?`}
                  warning="They are signed out, and cease to be any vehicle's pilot."
                  action="Remove the user"
                  act={() => change('DELETE', name)}
                >
                  Remove
                </GuardedButton>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
      <Form
        className="inline-form"
        action="Add user"
        submit={(values, form) => change('POST', '', values).then(() => form.reset())}
      >
        <NameAndRole kind="user" />
        <Labelled label="Password">{password}</Labelled>
      </Form>
      {resetting && (
        <Dialog title={`A new password for ${resetting}`} onClose={close}>
          <Form
            action="Set it"
            onCancel={close}
            submit={(values) => change('PATCH', resetting, values).then(close)}
          >
            <Labelled label="New password" hint="They are signed out everywhere.">
              {password}
            </Labelled>
          </Form>
        </Dialog>
      )}
    </section>
  );
}

export function ApiTokens(): ReactNode {
  const [tokens, change] = useAccounts('tokens');
  const [made, setMade] = useState<Made>();
  return (
    <section className="card stack" aria-label="API tokens">
      <h2>
        API tokens <small>for scripts</small>
      </h2>
      <Loaded resource={tokens}>
        {(all) => (
          <ul className="accounts">
            {all.map(({ name, role }) => (
              <li key={name} className="row">
                <strong className="grow">{name}</strong>
                <span className="badge">{role}</span>
                <GuardedButton
                  className="danger small"
                  label={`Revoke ${name}`}
                  title={`Revoke ${name}?`}
                  warning="Whatever uses it is cut off at once."
                  action="Revoke it"
                  act={() => change('DELETE', name)}
                >
                  Revoke
                </GuardedButton>
              </li>
            ))}
          </ul>
        )}
      </Loaded>
      <Secret made={made} />
      <Form
        className="inline-form"
        action="Make token"
        submit={async (values, form) => (setMade(await change<Made>('POST', '', values)), form.reset())}
      >
        <NameAndRole kind="token" />
      </Form>
    </section>
  );
}
