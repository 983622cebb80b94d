/** Boxes that are this close, in CSS pixels, are in the same place. Browsers lay out in sixtieths of one. */
const SLACK = 0.03;
/** Far enough to measure a direction by. */
const PROBE = 64;

type Point = [x: number, y: number];

const minus = (a: Point, b: Point): Point => [a[0] - b[0], a[1] - b[1]];

function centreOf(element: Element): Point {
  // A box that is cut across columns has several.
  const { x, y, width, height } = element.getClientRects()[0] ?? element.getBoundingClientRect();
  return [x + width / 2, y + height / 2];
}

export const areAligned = (a: Element, b: Element): boolean => Math.hypot(...minus(centreOf(a), centreOf(b))) <= SLACK;

/** Moves an element by its margins until its centre is on another's, whatever transforms and zoom lie around them. */
export class Aligner {
  #margins: Point = [0, 0];

  /** To be added to the element's style. */
  get style(): string {
    return `margin:${this.#margins[1]}px 0 0 ${this.#margins[0]}px`;
  }

  /** Tells whether it has moved. */
  align(element: HTMLElement, target: Element): boolean {
    if (areAligned(element, target)) return false;
    const [start, [left, top]] = [centreOf(element), this.#margins];
    const [dx, dy] = minus(centreOf(target), start);
    const shiftBy = (x: number, y: number) => {
      this.#margins = [left + x, top + y];
      element.style.setProperty('margin', this.style.slice('margin:'.length), 'important');
    };
    const directionOf = (x: number, y: number) => (shiftBy(x, y), minus(centreOf(element), start));
    const [[a, b], [c, d]] = [directionOf(PROBE, 0), directionOf(0, PROBE)];
    const scale = PROBE / (a * d - b * c);
    const [x, y] = Number.isFinite(scale) ? [(d * dx - c * dy) * scale, (a * dy - b * dx) * scale] : [0, 0];
    shiftBy(x, y);
    return Math.hypot(x, y) > 10 * SLACK;
  }
}
