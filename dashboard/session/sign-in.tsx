import type { ReactNode } from 'react';

export function SignIn({ isRefused }: { isRefused: boolean }): ReactNode {
  const submit = (form: FormData): void => {
    location.hash = new URLSearchParams({ token: (form.get('token') as string).trim() }).toString();
  };
  return (
    <main className="notice">
      <h1>Halocline</h1>
      {isRefused && (
        <p role="alert" className="fault">
          The server does not know that token.
        </p>
      )}
      <p>
        Open the sign-in link that <code>halocline up</code> printed, or enter a token.
      </p>
      <form action={submit}>
        <input name="token" type="password" aria-label="Token" autoComplete="off" required />
        <button>Sign in</button>
      </form>
    </main>
  );
}
