import { referenceIds } from '../../decoder/core/picture-job.js';
import { formatOf, type FrameFormat } from '../../decoder/protocol.js';
import type { CodedPicture, Step } from '../../sequence/steps.js';

/** A picture with all that it takes to decode it, at any later time. */
export interface PictureNode {
  /** It grows in decoding order. */
  id: number;
  format: FrameFormat;
  /** Absent for a generated stand-in. */
  coded?: CodedPicture;
  references: PictureNode[];
}

/** Links pictures to their references. It holds only those that a later picture could refer to. */
export class PictureGraph {
  readonly #held = new Map<number, PictureNode>();
  readonly #unreported: PictureNode[] = [];
  readonly #reported: (PictureNode | undefined)[] = [];

  readonly take = (step: Step<unknown>): void => {
    if (step.kind === 'decode') {
      const { picture: coded } = step;
      const references = referenceIds(coded).map((id) => this.#held.get(id)!);
      const node = { id: coded.id, format: formatOf(coded), coded, references };
      this.#held.set(node.id, node);
      this.#unreported.push(node);
    } else if (step.kind === 'generate') {
      this.#held.set(step.id, { id: step.id, format: formatOf(step), references: [] });
    } else if (step.kind === 'release') {
      this.#held.delete(step.id);
    } else if (step.kind === 'report') {
      this.#reported.push(step.report.decoded ? this.#unreported.shift() : undefined);
    }
  };

  /** An entry for each picture reported since the last call, which is undefined if the picture is not decoded. */
  takeReported(): (PictureNode | undefined)[] {
    return this.#reported.splice(0);
  }
}
