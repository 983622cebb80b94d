/** When to try a request again. */
export interface RetryPolicy {
  /** The wait before the first new try, in milliseconds. It doubles with each. */
  firstDelay: number;
  /** New tries in a row: once the server has answered, and before, when the URL or CORS is the likelier cause. */
  retries: number;
  retriesAtFirst: number;
  /** A transfer that brings nothing for this many milliseconds has failed. */
  stallTimeout: number;
}

/** Rides out about 25 seconds without a network. */
export const DEFAULT_RETRY_POLICY: RetryPolicy = {
  firstDelay: 200,
  retries: 7,
  retriesAtFirst: 2,
  stallTimeout: 20_000,
};

/** Waits before the try after a number of failures, and rejects as soon as `signal` aborts. */
export function backOff(policy: RetryPolicy, failures: number, signal?: AbortSignal | null): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const onAbort = () => (clearTimeout(timer), reject(signal!.reason));
    const onTime = () => (signal?.removeEventListener('abort', onAbort), resolve());
    const timer = setTimeout(onTime, policy.firstDelay * 2 ** (failures - 1));
    signal?.addEventListener('abort', onAbort, { once: true });
  });
}
