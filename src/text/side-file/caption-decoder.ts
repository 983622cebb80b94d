import mux from 'mux.js/lib/m2ts/caption-stream.js';
import { isCea708, type CcPair } from '../caption-data.js';
import type { CaptionServices } from '../caption-host.js';
import { escapeAroundStyles, escapeText, type CueContent } from './cue-text.js';

const PACKET_START = 3;
const ROWS = 15;
const MAX_SERVICE = 63;
/** Far more than a screen holds. A stream that never starts a new row would otherwise make ever longer cues. */
const MAX_CHARACTERS = 1024;

/** Something that is on screen, in a channel such as `CC1` or `SERVICE1`. */
export interface Caption extends CueContent {
  channel: string;
}

/**
 * Decodes CEA-608 and CEA-708 with mux.js. That only reports a caption once it has left the screen, which is too late
 * for a live stream, so this reads the screen itself.
 */
export class CaptionDecoder {
  private stream;
  /** The pairs that the present packet of CEA-708 still lacks. */
  private missingPairs = 0;

  constructor(private readonly captionServices?: CaptionServices) {
    this.stream = new mux.CaptionStream({ captionServices });
  }

  push(pairs: readonly CcPair[]): void {
    try {
      for (const pair of pairs) this.decode(pair);
    } catch {
      // mux.js trusts its input, and damaged captions can lead it to a row or a window that does not exist.
      this.stream = new mux.CaptionStream({ captionServices: this.captionServices });
    }
  }

  /** A caption for each row of CEA-608, and one for each service of CEA-708. */
  get screen(): Caption[] {
    const rows = this.stream.ccStreams_.flatMap(({ name_: channel, displayed_ }) =>
      displayed_.slice(0, ROWS).flatMap((row, index) => {
        if (!row) return [];
        // Lines count from the nearer edge, so that rows stay together at any size of type.
        const line = index < ROWS / 2 ? index : index - ROWS;
        const position = 10 + Math.min(10 * row.indent, 70) + 2.5 * row.offset;
        const text = escapeAroundStyles(row.text.slice(0, MAX_CHARACTERS).trim());
        return { channel, text, settings: { line, position, align: 'left' } as const };
      }),
    );
    const services = Object.entries(this.stream.cc708Stream_.services)
      .filter(([number]) => +number > 0 && +number <= MAX_SERVICE)
      .map(([number, { windows }]) => {
        const texts = windows.filter((window) => window.visible && !window.isEmpty()).map((window) => window.getText());
        return { channel: `SERVICE${number}`, text: escapeText(texts.join('\n').slice(0, MAX_CHARACTERS).trim()) };
      });
    return [...rows, ...services].filter(({ text }) => text);
  }

  private decode(pair: CcPair): void {
    const [type, first, second] = pair;
    const packet = { type, ccData: (first << 8) | second, pts: 0 };
    if (!isCea708(pair)) return this.stream.dispatchCea608Packet(packet);
    if (type === PACKET_START) this.missingPairs = first & 63 || 64;
    if (!this.missingPairs) return;
    this.stream.dispatchCea708Packet(packet);
    // mux.js would wait for the next packet to start.
    if (!--this.missingPairs) this.stream.cc708Stream_.new708Packet();
  }
}
