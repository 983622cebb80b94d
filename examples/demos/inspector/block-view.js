import { drawChosen, drawOverlay } from './draw-overlay.js';

const MAX_ZOOM = 32;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const ZOOM_KEYS = { '+': 2, '=': 2, '-': 0.5 };

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** A canvas on which a picture's blocks can be zoomed, dragged and chosen, by pointer or by keyboard. */
export class BlockView {
  zoom = 1;
  #coding;
  #style = {};
  /** The middle of the view and the chosen point, as shares of the picture, which may change its size. */
  #centre = [0.5, 0.5];
  #point = [0.5, 0.5];
  /** All but the outline of the chosen block, which moves more often than the rest. */
  #backdrop = document.createElement('canvas');

  /** `onChange` is called when the zoom or the chosen block may have changed. */
  constructor(canvas, onChange) {
    Object.assign(this, { canvas, onChange });
    new ResizeObserver(() => this.#draw()).observe(canvas);
    canvas.addEventListener('pointerdown', (event) => (canvas.setPointerCapture(event.pointerId), this.#hover(event)));
    canvas.addEventListener('pointermove', (event) => (event.buttons ? this.#drag(event) : this.#hover(event)));
    canvas.addEventListener('dblclick', ({ shiftKey }) => this.zoomBy(shiftKey ? 0.5 : 2));
    canvas.addEventListener('keydown', (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey || !this.#coding) return;
      if (ARROWS[event.key]) this.#step(ARROWS[event.key]);
      else if (ZOOM_KEYS[event.key]) this.zoomBy(ZOOM_KEYS[event.key]);
      else return;
      event.preventDefault();
    });
  }

  get chosen() {
    if (!this.#coding) return undefined;
    const [left, top] = this.#inSamples(this.#point);
    return this.#coding.blocks.find(
      ({ x, y, width, height }) => left >= x && left < x + width && top >= y && top < y + height,
    );
  }

  /** Shows a picture's `image` and `blocks`, or nothing, with the options of `drawOverlay`. */
  show(coding, style) {
    [this.#coding, this.#style] = [coding, style];
    this.#draw();
  }

  /** Zooms around the chosen point. */
  zoomBy(factor) {
    const zoom = clamp(this.zoom * factor, 1, MAX_ZOOM);
    this.#centre = this.#centre.map(
      (middle, axis) => this.#point[axis] + ((middle - this.#point[axis]) * this.zoom) / zoom,
    );
    this.zoom = zoom;
    this.canvas.classList.toggle('zoomed', zoom > 1);
    this.#draw();
  }

  get #size() {
    return [this.#coding.width, this.#coding.height];
  }

  #inSamples(shares) {
    return shares.map((share, axis) => share * this.#size[axis]);
  }

  /** The samples in one CSS pixel, and the part of the plane that the canvas shows. */
  get #view() {
    const room = [this.canvas.clientWidth, this.canvas.clientHeight];
    const pixel = Math.max(...this.#size.map((samples, axis) => samples / room[axis])) / this.zoom;
    const extent = room.map((pixels) => pixels * pixel);
    return { pixel, extent, corner: this.#inSamples(this.#centre).map((middle, axis) => middle - extent[axis] / 2) };
  }

  #choose(samples) {
    this.#point = samples.map((sample, axis) => clamp(sample, 0.5, this.#size[axis] - 0.5) / this.#size[axis]);
  }

  #hover({ offsetX, offsetY }) {
    if (!this.#coding) return;
    const { pixel, corner } = this.#view;
    const before = this.chosen;
    this.#choose([corner[0] + offsetX * pixel, corner[1] + offsetY * pixel]);
    if (this.chosen !== before) this.#drawChosen();
  }

  #drag({ movementX, movementY }) {
    if (!this.#coding) return;
    const { pixel } = this.#view;
    this.#centre = [movementX, movementY].map((moved, axis) => this.#centre[axis] - (moved * pixel) / this.#size[axis]);
    this.#draw();
  }

  /** Goes to the next block in a direction, and brings it into view. */
  #step(direction) {
    const { x, y, width, height } = this.chosen;
    const beyond = [
      [x - 1, x + width + 1],
      [y - 1, y + height + 1],
    ];
    this.#choose(
      this.#inSamples(this.#point).map((at, axis) =>
        direction[axis] ? beyond[axis][Number(direction[axis] > 0)] : at,
      ),
    );
    const reach = this.#view.extent.map((samples, axis) => samples / 4 / this.#size[axis]);
    this.#centre = this.#centre.map((middle, axis) =>
      clamp(middle, this.#point[axis] - reach[axis], this.#point[axis] + reach[axis]),
    );
    this.#draw();
  }

  #enterPicture(context) {
    const { pixel, corner } = this.#view;
    context.scale(devicePixelRatio / pixel, devicePixelRatio / pixel);
    context.translate(-corner[0], -corner[1]);
  }

  #draw() {
    const { clientWidth, clientHeight } = this.canvas;
    if (!clientWidth) return this.onChange();
    const size = { width: clientWidth * devicePixelRatio, height: clientHeight * devicePixelRatio };
    const context = Object.assign(this.#backdrop, size).getContext('2d');
    context.fillRect(0, 0, size.width, size.height);
    if (this.#coding) {
      const margins = this.#view.extent.map((samples, axis) => Math.min(samples / this.#size[axis], 1) / 2);
      this.#centre = this.#centre.map((middle, axis) => clamp(middle, margins[axis], 1 - margins[axis]));
      const {
        pixel,
        extent,
        corner: [left, top],
      } = this.#view;
      const isInView = ({ x, y, width, height }) =>
        x + width > left && x < left + extent[0] && y + height > top && y < top + extent[1];
      this.#enterPicture(context);
      drawOverlay(context, {
        ...this.#style,
        image: this.#coding.image,
        blocks: this.#coding.blocks.filter(isInView),
        pixel,
      });
    }
    this.#drawChosen();
  }

  #drawChosen() {
    const { width, height } = this.#backdrop;
    const context = Object.assign(this.canvas, { width, height }).getContext('2d');
    context.drawImage(this.#backdrop, 0, 0);
    if (this.#coding) {
      this.#enterPicture(context);
      drawChosen(context, this.chosen, this.#view.pixel);
    }
    this.onChange();
  }
}
