import type { Observable } from 'rxjs';
import type { VvcEvent, VvcReport, VvcStats } from '../pipeline/types.js';
import { version } from '../version.js';

const MAX_EVENTS = 40;

/** Removes the query and the user info from URLs, since they may hold signatures and passwords. */
export const withoutSecrets = (text: string): string => text.replace(/\?[^\s"']+/g, '').replace(/\/\/[^\s/]*@/g, '//');

function plain(event: VvcEvent): VvcReport['events'][number] {
  const { error, ...fields } = { error: undefined, ...event };
  const all = Object.entries({ ...fields, ...(error && { code: error.code, message: error.message }) });
  return Object.fromEntries(
    all.map(([name, value]) => [name, typeof value === 'string' ? withoutSecrets(value) : value]),
  );
}

/** Keeps what `VvcOutput.report` needs, since a page only asks after something has gone wrong. */
export class Reporter {
  /** Set by the playback of each source. */
  describe?: () => Pick<VvcReport, 'threads' | 'drawing' | 'stream'>;
  #events: VvcEvent[] = [];
  #stats?: VvcStats;

  constructor(events$: Observable<VvcEvent>, stats$: Observable<VvcStats>) {
    stats$.subscribe((stats) => (this.#stats = stats));
    events$.subscribe((event) => {
      if (event.type !== 'picture') this.#events = [...this.#events.slice(1 - MAX_EVENTS), event];
    });
  }

  /** Drops the reference to a source that has ended, but keeps its last description. */
  keepDescription(): void {
    const description = this.describe?.();
    this.describe = description && (() => description);
  }

  report(): VvcReport {
    const page = { version, browser: navigator.userAgent, isIsolated: !!globalThis.crossOriginIsolated };
    return JSON.parse(
      JSON.stringify({ ...page, ...this.describe?.(), stats: this.#stats, events: this.#events.map(plain) }),
    );
  }
}
