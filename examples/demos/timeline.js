import { legendItem } from './widgets.js';

const TYPES = ['IDR', 'CRA', 'GDR', 'RASL', 'RADL', 'TRAIL'];
const FLAG_ROOM = 22;
const MARGIN = 4;
/** The reasons for which a picture is not wanted on screen, unlike those for which it cannot be shown. */
const UNWANTED = [
  'awaiting-random-access',
  'above-max-temporal-id',
  'outside-output-layer-set',
  'not-output-layer',
  'hidden',
];

const familyOf = ({ nalType }) => TYPES.find((type) => nalType.startsWith(type)) ?? 'TRAIL';
const keyOf = ({ time, layerId }) => `${Math.round(time * 1000)} ${layerId}`;

/** Explains the timelines in a list. `height` says what the height of a bar stands for. */
export function fillLegend(list, height = 'Height is picture size.') {
  list.replaceChildren(
    ...TYPES.map((type) => legendItem(type === 'TRAIL' ? 'Trailing' : type, `background: var(--${type})`)),
    legendItem('Withheld', 'border: 1px solid var(--bad)'),
    legendItem('Passed over', 'border: 1px solid var(--idle)'),
    legendItem(`${height} The number over a CRA, GDR or IDR is NoOutputBeforeRecoveryFlag.`),
  );
}

/** Draws pictures as bars along presentation time, around a playhead. */
export class Timeline {
  #pictures = new Map();
  #shown = new Set();
  #tallest = 0;
  #now = 0;
  #isDrawDue = false;

  /**
   * It shows `span` seconds, of which `past` is the share to the left of the playhead. Bars are as tall as `heightOf`
   * says, and `ticksFor` gives the heights and labels of any grid lines, from the tallest bar's height.
   */
  constructor(canvas, options) {
    const defaults = {
      span: 4,
      past: 0.8,
      frameDuration: 1 / 30,
      heightOf: ({ height }) => height,
      ticksFor: () => [],
    };
    Object.assign(this, { canvas }, defaults, options);
    const style = getComputedStyle(canvas);
    const names = [...TYPES, 'bad', 'text', 'idle', 'line', 'quiet', 'page'];
    this.colours = Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--${name}`)]));
    new ResizeObserver(() => this.moveTo(this.#now)).observe(canvas);
  }

  /** Takes a picture report with a `time`, in place of any earlier one of that time and layer that was not shown. */
  add(picture) {
    if (this.#shown.has(keyOf(picture))) return;
    this.#pictures.set(keyOf(picture), picture);
    this.#tallest = Math.max(this.#tallest, this.heightOf(picture));
  }

  markShown(frame) {
    this.#shown.add(keyOf(frame));
  }

  /** What became of a picture: 'output', 'reference' (for another layer), 'passed-over' or 'withheld'. */
  fateOf(picture) {
    const { output, decoded, withheld } = picture;
    if (this.#shown.has(keyOf(picture))) return 'output';
    if (output) return this.#shown.size && picture.time < this.#now ? 'passed-over' : 'output';
    if (withheld === 'not-output-layer' && decoded) return 'reference';
    return UNWANTED.includes(withheld) ? 'passed-over' : 'withheld';
  }

  clear() {
    this.#pictures.clear();
    this.#shown.clear();
    this.#tallest = 0;
    this.moveTo(0);
  }

  moveTo(time) {
    this.#now = time;
    if (this.#isDrawDue) return;
    this.#isDrawDue = true;
    requestAnimationFrame(() => this.#draw());
  }

  /** The time under a pointer event. */
  timeAt({ offsetX }) {
    return this.#now + (offsetX / this.canvas.clientWidth - this.past) * this.span;
  }

  #draw() {
    this.#isDrawDue = false;
    const { canvas, colours } = this;
    const { clientWidth: width, clientHeight: height } = canvas;
    canvas.width = width * devicePixelRatio;
    canvas.height = height * devicePixelRatio;
    const context = canvas.getContext('2d');
    context.scale(devicePixelRatio, devicePixelRatio);
    context.font = '600 12px system-ui, sans-serif';
    context.textAlign = 'center';

    const scale = width / this.span;
    const leftOf = ({ time }) => Math.round(width * this.past + (time - this.#now) * scale);
    const topOf = (value) =>
      Math.round(height - MARGIN - (height - FLAG_ROOM - MARGIN) * (value / this.#tallest || 0.1));
    const barWidth = Math.max(2, Math.floor(this.frameDuration * scale) - 1);
    const visible = [...this.#pictures.values()].filter((picture) => leftOf(picture) > -40 && leftOf(picture) < width);
    // The bars of two layers share a place, so the shorter stands in front.
    for (const picture of visible.sort((a, b) => this.heightOf(b) - this.heightOf(a))) {
      const top = topOf(this.heightOf(picture));
      const bar = [leftOf(picture), top, barWidth, height - MARGIN - top];
      const fate = this.fateOf(picture);
      context.globalAlpha = picture.time > this.#now + 1e-4 || fate === 'reference' ? 0.55 : 1;
      context.clearRect(bar[0], bar[1] - 2, bar[2], bar[3] + 2);
      context.fillStyle = colours[familyOf(picture)];
      context.strokeStyle = fate === 'withheld' ? colours.bad : colours.idle;
      if (fate === 'output' || fate === 'reference') context.fillRect(...bar);
      else context.strokeRect(bar[0] + 0.5, bar[1] + 0.5, bar[2] - 1, bar[3] - 1);
      if (picture.noOutputBeforeRecovery === undefined) continue;
      const middle = bar[0] + barWidth / 2;
      context.clearRect(middle - 24, 0, 48, FLAG_ROOM - 4);
      context.fillText(`${familyOf(picture)} ${Number(picture.noOutputBeforeRecovery)}`, middle, 15);
    }
    context.globalAlpha = 1;
    for (const [value, label] of this.ticksFor(this.#tallest)) this.#drawTick(context, topOf(value), label);
    context.fillStyle = colours.text;
    context.fillRect(Math.round(width * this.past + barWidth / 2) - 1, FLAG_ROOM - 4, 2, height);
  }

  #drawTick(context, y, label) {
    context.font = '11px system-ui, sans-serif';
    context.textAlign = 'left';
    context.fillStyle = this.colours.line;
    context.fillRect(0, y, this.canvas.clientWidth, 1);
    context.fillStyle = this.colours.page;
    context.fillRect(0, y - 7, context.measureText(label).width + 10, 14);
    context.fillStyle = this.colours.quiet;
    context.fillText(label, 5, y + 4);
  }
}
