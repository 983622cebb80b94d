import type { PictureReport } from '../../sequence/types.js';
import type { QueuedSample } from './pictures.js';
import type { PictureEvent, RandomAccessEvent, SwitchEvent } from '../types.js';
import { shows } from './cursor.js';

type DecodingEvent = PictureEvent | RandomAccessEvent | SwitchEvent;

/** What to tell the page of one picture of an access unit that has gone to the decoder. */
export function eventsOf({ sample, span }: QueuedSample, report: PictureReport): DecodingEvent[] {
  const { time, group } = sample;
  const { nalType, layerId, noOutputBeforeRecovery, flagReason } = report;
  const events: DecodingEvent[] = [{ type: 'picture', time, ...report }];
  if (noOutputBeforeRecovery === undefined || !flagReason) return events;

  const opensSpan = sample === group.head;
  const cause = opensSpan ? span.cause : 'playback';
  events.push({ type: 'random-access', time, nalType, layerId, noOutputBeforeRecovery, reason: flagReason, cause });
  if (opensSpan && span.isSwitch && layerId === sample.kind?.layers[0].layerId) {
    const skipped = noOutputBeforeRecovery ? group.dependents : [];
    const framesLost = skipped.filter((dependent) => shows({ span, until: span.until }, dependent)).length;
    events.push({ type: 'switch', time, seamless: skipped.length === 0, framesLost });
  }
  return events;
}
