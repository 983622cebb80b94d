// Updates the backlog with the decoder's results.
import type { VvcFrame } from '../../decoder/types.js';
import type { PictureReport } from '../../sequence/types.js';
import type { Command } from './messages.js';
import { eventsOf } from './picture-events.js';
import { insertByTime, timestampOf, type DropReason, type QueuedSample } from './pictures.js';
import { isField } from './playhead.js';
import { withBacklog, type State } from './state.js';

/**
 * What will happen to a picture, by the decoder's reports. One that the stream never outputs is not counted as dropped.
 */
function fateOf({ isWanted, dropReason }: QueuedSample, reports: PictureReport[]): 'frame' | 'nothing' | DropReason {
  const isWithheld = (reason: PictureReport['withheld']) => reports.some(({ withheld }) => withheld === reason);
  if (!isWanted) return 'nothing';
  if (dropReason) return dropReason;
  if (reports.some(({ output }) => output)) return 'frame';
  // It refers to a picture that was dropped. Restarting the decoder would recover both.
  if (isWithheld('above-max-temporal-id') || isWithheld('hidden')) return 'late';
  return isWithheld('pic-output-flag') || !reports.length ? 'nothing' : 'undecodable';
}

/** Tells the page of an access unit's pictures, and stops waiting for a frame that will not come. */
export function takeHeaders(state: State, queued: QueuedSample, reports: PictureReport[], commands: Command[]): State {
  for (const event of reports.flatMap((report) => eventsOf(queued, report)))
    commands.push({ type: 'tell', message: { type: 'event', event } });
  const fate = fateOf(queued, reports);
  if (fate === 'frame') return state;
  const { decoding, decoded } = state.backlog;
  const { sample, span } = queued;
  return withBacklog(state, {
    decoding: decoding.filter((owed) => owed.queued !== queued),
    decoded: fate === 'nothing' ? decoded : insertByTime(decoded, { sample, span, dropReason: fate }),
  });
}

export function takeFrame(state: State, frame: VvcFrame, commands: Command[]): State {
  const { decoding, decoded } = state.backlog;
  const owner = decoding.find(({ sample }) => timestampOf(sample) === frame.timestamp);
  if (!owner) return (commands.push({ type: 'close', item: frame }), state);
  return withBacklog(
    { ...state, filmGrain: frame.filmGrain },
    {
      decoding: decoding.filter((other) => other !== owner),
      decoded: insertByTime(decoded, { sample: owner.sample, span: owner.queued.span, frame }),
    },
  );
}

/** Stops waiting for frames that should have come after `chunksDone` chunks. A second field has no frame of its own. */
export function settle(state: State, chunksDone: number): State {
  const { decoding, decoded } = state.backlog;
  const lost = decoding.filter(({ settledAt }) => settledAt <= chunksDone);
  if (!lost.length) return state;
  return withBacklog(state, {
    decoding: decoding.filter((owed) => !lost.includes(owed)),
    decoded: lost
      .filter(({ sample }) => !isField(sample))
      .reduce(
        (list, { sample, queued }) => insertByTime(list, { sample, span: queued.span, dropReason: 'undecodable' }),
        decoded,
      ),
  });
}

/** Notes how many chunks are left in the decoder. A last lone field has to be flushed out of it. */
export function takeDequeue(before: State, chunks: number, commands: Command[]): State {
  const { sent, unread } = before.backlog;
  const state = settle(withBacklog(before, { chunks }), sent - chunks);
  if (state.backlog.decoding.length && !chunks && unread === Infinity)
    commands.push({ type: 'flush', start: state.start, sent });
  return state;
}
