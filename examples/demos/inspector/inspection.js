import { counted } from '../widgets.js';

/** What is known so far of one file, which a worker of its own reads. */
export class Inspection {
  probe;
  /** In presentation order, each with its `time`, `duration` and `index` in decoding order. */
  pictures = [];
  /** Whether the whole file has been decoded, so that each picture's `output` is certain. */
  isChecked = false;
  #worker = new Worker(new URL('worker.bundle.js', import.meta.url), { type: 'module' });
  #progress = 'opening…';
  #faults = new Set();
  #failure;
  #shown = new Set();
  #onAnswer;

  /** `source` is a file or a URL. `onChange` is called with 'headers' and 'checked' once each, and with nothing for progress. */
  constructor(source, name, onChange) {
    this.name = name;
    this.#worker.onmessage = ({ data }) =>
      data.type === 'picture' ? this.#onAnswer(data.answer) : onChange(this.#take(data));
    this.#worker.onerror = ({ message }) => {
      this.#failure = message ?? "The inspector's worker could not be loaded";
      onChange();
    };
    this.#worker.postMessage({ source });
  }

  get isFaulty() {
    return !!this.#failure || this.#faults.size > 0;
  }

  get status() {
    const [fault, ...others] = this.#faults;
    const count = this.probe && counted(this.pictures.length, 'picture');
    const verdict = this.#failure ?? (this.isChecked ? !fault && 'no faults found' : this.#progress);
    const damage = fault && `. The file is damaged or cut short: ${fault}`;
    const more = others.length > 0 && `, and ${counted(others.length, 'more fault')}`;
    return [`${this.name}: `, [count, verdict].filter(Boolean).join(', '), damage, more].filter(Boolean).join('');
  }

  /** Gives the image and blocks of a picture, or the `failure` to get them. Only one may be asked for at a time. */
  read({ index }) {
    this.#worker.postMessage({ index });
    return new Promise((resolve) => (this.#onAnswer = resolve));
  }

  close() {
    this.#worker.terminate();
    this.#worker.onmessage = null;
    this.#onAnswer?.({});
  }

  #take(message) {
    if (message.type === 'failed') this.#failure = message.message;
    if (message.type === 'reading') this.#progress = `reading the headers of ${counted(message.count, 'picture')}…`;
    if (message.type === 'headers') return this.#takeHeaders(message);
    if (message.type === 'checked') return this.#takeCheck(message);
  }

  #takeHeaders({ probe, faults, format }) {
    this.probe = { ...probe, format };
    this.pictures = probe.pictures.toSorted((a, b) => a.time - b.time || a.layerId - b.layerId);
    this.#faults = new Set([...faults, ...probe.damage.map(({ message }) => message)]);
    this.#progress = 'checking…';
    return 'headers';
  }

  #takeCheck({ checked, shown, damage, isDone }) {
    for (const accessUnit of shown) this.#shown.add(accessUnit);
    for (const { message } of damage) this.#faults.add(message);
    this.probe.damage.push(...damage);
    this.#progress = `checking, at ${Math.floor((100 * checked) / ((this.probe.pictures.at(-1)?.accessUnit ?? 0) + 1))}%…`;
    if (!isDone) return;
    // Two fields are output as one frame, so a picture without a frame is only amiss where the decoder met damage.
    const missing = this.probe.damage.length
      ? this.pictures.filter((picture) => !this.#shown.has(picture.accessUnit))
      : [];
    for (const picture of missing) if (picture.output) Object.assign(picture, { output: false, withheld: 'damaged' });
    this.isChecked = true;
    return 'checked';
  }
}
