// WebKitGTK: a seek while the first samples are passing through GStreamer fails with "Failed to push buffer", or never
// ends. Players seek at just that moment, to skip the gap before a stream's first picture.
import { interceptEvents } from './intercept-events.js';
import { inherited, override, setInherited } from './override.js';
import { isWebKitOnLinux } from './webkit.js';

const HAVE_CURRENT_DATA = 2;
/** WebKit starts playing samples that begin this near to 0. Later ones wait for the seek, so they are safe. */
const START_SLACK_SECONDS = 0.083;
/** The start may be waiting for a track that begins later. */
const PATIENCE_MILLISECONDS = 2000;

/** Until `signal` aborts, has a seek wait for the element's first picture, if that is about to come. */
export function deferEarlySeek(video: HTMLMediaElement, signal: AbortSignal): void {
  if (!isWebKitOnLinux() || inherited(video, 'readyState') >= HAVE_CURRENT_DATA) return;
  let target: number | undefined;
  let timeout: ReturnType<typeof setTimeout> | undefined;

  const stop = () => (restore(), clearTimeout(timeout), (target = undefined));
  const seek = (time = target) => {
    stop();
    if (time !== undefined) setInherited(video, 'currentTime', time);
  };
  const defer = (time: number) => {
    target = Math.max(time, 0);
    timeout ??= setTimeout(() => seek(), PATIENCE_MILLISECONDS);
  };
  const restore = override(video, {
    get currentTime() {
      return target ?? inherited(video, 'currentTime');
    },
    set currentTime(time) {
      const start = video.buffered.length ? video.buffered.start(0) : time;
      if (Number.isFinite(time) && start <= START_SLACK_SECONDS) defer(time);
      else seek(time);
    },
  });
  interceptEvents(video, ['loadeddata'], () => seek(), signal);
  signal.addEventListener('abort', stop);
}
