// The operation of the output order DPB, in Annex C.

import type { FieldInfo } from '../bitstream/syntax/sei.js';
import type { DpbParameters } from '../bitstream/syntax/shared.js';
import type { Appearance } from './presentation.js';
import type { OutputStep } from './steps.js';

/** A decoded picture that is needed for output. */
export interface Outgoing<Tag> {
  step: OutputStep<Tag>;
  /** How to show it, which is known for good only when its turn comes. */
  appearance(): Appearance;
  /** Order counts compare only within a timeline. */
  timeline: number;
  /** Set when the picture is a field. */
  field?: FieldInfo;
}

/** The "bumping" process: puts pictures in output order, holding each no longer than the stream says it must. */
export class OutputQueue<Tag> {
  /** In output order, each with its PicLatencyCount. */
  private waiting: { picture: Outgoing<Tag>; latency: number }[] = [];

  /** Takes the next picture in decoding order and gives those that are due. Without `limits`, it is due at once. */
  add(picture: Outgoing<Tag>, limits?: DpbParameters): Outgoing<Tag>[] {
    const due = this.waiting[0]?.picture.timeline === picture.timeline ? [] : this.flush();
    const { waiting } = this;
    const overtaken = waiting.filter((other) => other.picture.step.poc > picture.step.poc);
    for (const other of overtaken) other.latency++;
    waiting.splice(waiting.length - overtaken.length, 0, { picture, latency: 0 });

    const reorder = limits?.dpb_max_num_reorder_pics ?? 0;
    const maxLatency = reorder + (limits?.dpb_max_latency_increase_plus1 || Infinity) - 1;
    while (waiting.length > reorder || waiting.some(({ latency }) => latency >= maxLatency)) {
      due.push(waiting.shift()!.picture);
    }
    return due;
  }

  /** Gives all that are waiting. */
  flush(): Outgoing<Tag>[] {
    return this.waiting.splice(0).map(({ picture }) => picture);
  }

  holds(id: number): boolean {
    return this.waiting.some(({ picture }) => picture.step.id === id);
  }
}
