import { Observable, type OperatorFunction } from 'rxjs';
import type { VvcFrame } from '../../decoder/types.js';
import type { StoredSample } from '../../mse/sample-group.js';
import type { PictureReport } from '../../sequence/types.js';
import type { PlaybackContext } from '../context.js';
import type { CodedPicture, DecodedPicture, DropReason } from '../pictures.js';
import { isField } from '../playhead.js';
import { guarded } from './guarded.js';
import { eventsOf } from './picture-events.js';

type Context = Pick<PlaybackContext, 'decoder' | 'backlog' | 'report'>;

/** A picture whose frame the decoder owes, and how many chunks will have left the decoder when it has come or not. */
interface Pending {
  picture: CodedPicture;
  settledAt: number;
}

const timestampOf = ({ time }: StoredSample) => Math.round(time * 1e6);

/** What comes of a picture, by the decoder's reports. One that the stream itself does not output is not missed. */
export function fateOf(picture: CodedPicture, reports: PictureReport[]): 'frame' | 'nothing' | DropReason {
  const isWithheld = (reason: PictureReport['withheld']) => reports.some(({ withheld }) => withheld === reason);
  if (!picture.isWanted) return 'nothing';
  if (picture.dropReason) return picture.dropReason;
  if (reports.some(({ output }) => output)) return 'frame';
  // It refers to a picture that was left out, and a fresh start would bring both.
  if (isWithheld('above-max-temporal-id') || isWithheld('hidden')) return 'late';
  return isWithheld('pic-output-flag') || !reports.length ? 'nothing' : 'undecodable';
}

/** Has each picture decoded, and emits the wanted ones as their frames come, or as soon as it is known that none will. */
export function decode({ decoder, backlog, report }: Context): OperatorFunction<CodedPicture, DecodedPicture> {
  return (pictures$) =>
    new Observable((subscriber) => {
      let pending: Pending[] = [];
      let chunks = 0;
      const setPending = (list: Pending[]) => {
        pending = list;
        backlog.set({ chunks: decoder.queueSize, decoding: list.map(({ picture }) => picture.sample) });
      };

      const feed = (picture: CodedPicture) => {
        const { sample, span, layers, isWanted, dropReason } = picture;
        const restarts = span.restarts && sample === span.group.head;
        const duration = Math.round(sample.duration * 1e6);
        const reports = decoder.decode(
          { data: sample.nalUnits, timestamp: timestampOf(sample), duration, hidden: !isWanted || !!dropReason },
          {
            outputLayerSet: layers?.outputLayerSet,
            maxTemporalId: layers?.maxTemporalId,
            filmGrain: !picture.omitsFilmGrain,
            craAsStart: restarts,
            gdrAsStart: restarts,
          },
        );
        chunks++;
        reports.flatMap((pictureReport) => eventsOf(picture, pictureReport)).forEach(report);
        const fate = fateOf(picture, reports);
        // The frame of a first field only comes with the second, one chunk later.
        setPending(fate === 'frame' ? [...pending, { picture, settledAt: chunks + Number(isField(sample)) }] : pending);
        if (fate !== 'frame' && fate !== 'nothing') subscriber.next({ sample, span, dropReason: fate });
      };

      const deliver = (frame: VvcFrame) => {
        const owner = pending.find(({ picture }) => timestampOf(picture.sample) === frame.timestamp);
        if (!owner) return frame.close();
        setPending(pending.filter((other) => other !== owner));
        subscriber.next({ sample: owner.picture.sample, span: owner.picture.span, frame });
      };

      /** Gives up on the frames that should have come by now. A second field has none of its own. */
      const settle = (chunksDone: number) => {
        const lost = pending.filter(({ settledAt }) => settledAt <= chunksDone);
        setPending(pending.slice(lost.length));
        for (const { sample, span } of lost.map(({ picture }) => picture)) {
          if (!isField(sample)) subscriber.next({ sample, span, dropReason: 'undecodable' });
        }
      };

      const onDequeue = () => {
        const chunksDone = chunks - decoder.queueSize;
        settle(chunksDone);
        const isLastField = pending.length && !decoder.queueSize && backlog.value.unread === Infinity;
        if (!isLastField) return;
        // A reset rejects the flush, and by then nothing is pending.
        const settleField = () => subscriber.closed || settle(chunksDone + 1);
        decoder.flush().then(settleField, () => {});
      };

      decoder.restart();
      subscriber.add(decoder.frames$.subscribe(guarded(subscriber, deliver)));
      subscriber.add(decoder.dequeue$.subscribe(guarded(subscriber, onDequeue)));
      subscriber.add(pictures$.subscribe(guarded(subscriber, feed)));
      return () => backlog.set({ chunks: 0, decoding: [] });
    });
}
