import { defer, filter, map, type OperatorFunction } from 'rxjs';
import type { Demuxed } from '../../containers/types.js';
import { packed } from '../../mse/packed.js';
import { SampleReader, type ReadSample } from '../../mse/sample-reader.js';
import type { SampleStore } from '../../mse/sample-store.js';
import type { AppendContent, StoreReply } from '../../mse/store-protocol.js';
import { captionsOf } from '../../text/caption-data.js';
import { faultOf } from './demux.js';
import type { TimedRequest } from './mend-times.js';

/** What the page needs of a picture, for its placeholder and its captions. */
function outlineOf({ presentationTime, decodeTime, duration, nalUnits }: ReadSample): Demuxed {
  const captioned = nalUnits.filter((nalUnit) => captionsOf([nalUnit]).length);
  return { kind: 'video', sample: { presentationTime, decodeTime, duration, nalUnits: captioned } };
}

/**
 * Stores the pictures once the page has said where the browser put their placeholders. It emits the replies to the
 * page.
 */
export function store(samples: SampleStore): OperatorFunction<TimedRequest, StoreReply> {
  return (requests$) =>
    defer(() => {
      let reader: SampleReader | undefined;
      let uncommitted: ReadSample[] = [];

      const read = (content: AppendContent): AppendContent => {
        const [items, faults] = [[] as Demuxed[], [...content.faults]];
        for (const item of content.items) {
          if (item.kind === 'tracks') reader = item.tracks.video && new SampleReader(item.tracks.video);
          if (item.kind === 'damage') faults.push(faultOf('damage', item.error));
          else if (item.kind !== 'video') items.push(item);
          else if (reader) items.push(outlineOf(uncommitted[uncommitted.push(reader.read(item.sample)) - 1]));
        }
        return { ...content, ...packed(items), faults };
      };

      const answer = (request: TimedRequest): StoreReply | undefined => {
        if (request.kind === 'read') return read(request);
        if (request.kind === 'abort') return void (uncommitted = []);
        if (request.kind === 'break') return void samples.noteBreak();
        samples.playhead = request.time;
        if (request.kind === 'commit') samples.append(uncommitted.splice(0), request.placement);
        else samples.remove(...request.range);
        return { kind: 'size', groups: samples.sizes };
      };

      return requests$.pipe(
        map(answer),
        filter((reply) => reply !== undefined),
      );
    });
}
