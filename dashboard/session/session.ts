import { create } from 'zustand';
import { persist } from 'zustand/middleware';
import type { Person } from '#lib/api/people';
import { hasRole, type Role } from '#lib/api/roles';

interface Session {
  token: string | null;
  /** Unknown until the server has said whose the token is. */
  user: Person | null;
  /** Why the user was signed out. */
  notice: string | null;
}

export const useSession = create<Session>()(
  persist((): Session => ({ token: null, user: null, notice: null }), {
    name: 'halocline-session',
    partialize: ({ token }) => ({ token }),
  }),
);

export function endSession(notice: string | null): void {
  useSession.setState({ token: null, user: null, notice });
}

export function useUserName(): string {
  return useSession(({ user }) => user?.name ?? '');
}

export function useHasRole(least: Role): boolean {
  return useSession(({ user }) => user !== null && hasRole(user.role, least));
}
