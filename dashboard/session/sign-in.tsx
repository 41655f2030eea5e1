import type { ReactNode } from 'react';
import type { SessionView } from '#lib/api/people';
import { Logo } from '../shell/logo';
import { Form, Labelled } from '../ui/form';
import { request } from './api';
import { useSession } from './session';

export function SignIn(): ReactNode {
  const notice = useSession((session) => session.notice);
  return (
    <main className="entrance">
      <div className="card stack">
        <h1 className="brand">
          <Logo /> Halocline
        </h1>
        {notice && (
          <p role="alert" className="note warning">
            {notice}
          </p>
        )}
        <Form
          action="Sign in"
          submit={async ({ name, password }) =>
            useSession.setState({
              ...(await request<SessionView>('POST', 'session', { name, password })),
              notice: null,
            })
          }
        >
          <Labelled label="Name">
            <input name="name" autoComplete="username" autoCapitalize="none" required />
          </Labelled>
          <Labelled label="Password">
            <input name="password" type="password" autoComplete="current-password" required />
          </Labelled>
        </Form>
        <details>
          <summary>No account yet?</summary>
          <Form
            action="Use token"
            submit={({ token }) => useSession.setState({ token: token.trim(), notice: null })}
          >
            <p className="muted">
              Ask an admin for one, open the link that Halocline printed as it started, or give a token.
            </p>
            <Labelled label="Token">
              <input name="token" type="password" autoComplete="off" pattern="\s*[!-~]+\s*" required />
            </Labelled>
          </Form>
        </details>
      </div>
    </main>
  );
}
