/** The one loop that opens an input or an output again after it has failed. */

// Browsers and Node both have this timer, but the core is compiled without the types of either.
declare function setTimeout(callback: (value?: never) => void, ms: number): unknown;

const RETRY_MS = 500;

/**
 * Calls `attempt` until it resolves, and returns its result. Returns undefined once `signal` is aborted.
 *
 * `onFailure` receives the error of each failed attempt. It can throw to end the loop, or return a promise that says
 * when to try again. Otherwise the next attempt follows in half a second.
 */
export async function reconnect<Result>(
  attempt: () => Promise<Result>,
  signal: { readonly aborted: boolean },
  onFailure: (error: unknown) => unknown,
): Promise<Result | undefined> {
  while (!signal.aborted) {
    try {
      return await attempt();
    } catch (error) {
      if (!signal.aborted) await (onFailure(error) ?? new Promise((resolve) => setTimeout(resolve, RETRY_MS)));
    }
  }
  return undefined;
}
