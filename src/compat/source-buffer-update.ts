// Every browser: a SourceBuffer runs one operation at a time, and one VVC append can take several.
import { inherited, override } from './override.js';

/**
 * A part of an update. It may start one operation of the browser's, or give further steps to come next. After steps
 * that were promised, an operation must follow, since its events end the update.
 */
export type Step = () => void | Step[] | Promise<Step[]>;

const NOTHING = new Uint8Array(0);

/** Shows a player several operations on a real SourceBuffer, and the waits between them, as one update. */
export class UpdateSteps {
  private steps: Step[] = [];
  private awaited?: Promise<Step[]>;
  private eventsToHide: string[] = [];
  /** The browser is busy with a removal that the player did not ask for. */
  private isEvicting = false;
  /** Set while such a removal outlives its update, as nothing can stop one. The player sees an idle buffer. */
  private leftOver?: { wasAborted: boolean; calls: (() => void)[] };

  constructor(
    private readonly buffer: SourceBuffer,
    signal: AbortSignal,
  ) {
    const isUpdating = () => this.isUpdating;
    const restore = override(buffer, {
      get updating() {
        return isUpdating();
      },
    });
    signal.addEventListener('abort', () => {
      restore();
      this.dropSteps();
    });
    for (const type of ['updatestart', 'update', 'updateend', 'error']) {
      buffer.addEventListener(type, (event) => this.onEvent(event), { capture: true, signal });
    }
  }

  get isUpdating(): boolean {
    return this.steps.length > 0 || !!this.awaited || (this.isBrowserBusy && !this.leftOver);
  }

  private get isBrowserBusy(): boolean {
    return inherited(this.buffer, 'updating');
  }

  /** Throws what a busy SourceBuffer throws. */
  requireIdle(): void {
    if (this.isUpdating) throw new DOMException('The SourceBuffer is still being updated', 'InvalidStateError');
  }

  /** Starts an update. What its steps throw before the browser has started an operation is thrown here. */
  run(steps: Step[]): void {
    this.steps = steps;
    try {
      if (!this.leftOver) this.advance();
    } catch (error) {
      this.dropSteps();
      throw error;
    }
  }

  /** Makes a call that a busy SourceBuffer would refuse: at once, or when a left-over removal ends. */
  call(call: () => void): void {
    if (this.leftOver) this.leftOver.calls.push(call);
    else call();
  }

  append(data: BufferSource | Uint8Array = NOTHING): void {
    inherited(this.buffer, 'appendBuffer').call(this.buffer, data as BufferSource);
  }

  /** For a step: removes a span that the player did not ask to remove. */
  evict(start: number, end: number): void {
    inherited(this.buffer, 'remove').call(this.buffer, start, end);
    this.isEvicting = true;
  }

  /** Removes a span outside any update, and with no events. */
  evictUnseen(start: number, end: number): void {
    this.evict(start, end);
    this.eventsToHide.push('updatestart');
    this.leaveEviction(false, {});
  }

  abort(): void {
    const abortNatively = () => inherited(this.buffer, 'abort').call(this.buffer);
    const wasWaiting = !!this.awaited;
    if (this.isEvicting && this.isBrowserBusy && !this.leftOver) {
      this.leaveEviction(true, { appendWindowStart: 0, appendWindowEnd: Infinity }, abortNatively);
    } else {
      // This gives the browser something to abort, and so to fire the events for.
      if (wasWaiting) this.append();
      this.call(abortNatively);
    }
    this.dropSteps();
  }

  private dropSteps(): void {
    this.steps = [];
    this.awaited = undefined;
  }

  /** Until the removal ends, plain properties stand in for those that a busy buffer does not let anyone set. */
  private leaveEviction(wasAborted: boolean, changes: Partial<SourceBuffer>, ...calls: (() => void)[]): void {
    const { buffer } = this;
    const settings = () => {
      const { mode, timestampOffset, appendWindowStart, appendWindowEnd } = buffer;
      return { mode, timestampOffset, appendWindowEnd, appendWindowStart };
    };
    const restore = override(buffer, { ...settings(), ...changes });
    const apply = () => {
      const wanted = Object.entries(settings());
      restore();
      for (const [name, value] of wanted) if (Reflect.get(buffer, name) !== value) Reflect.set(buffer, name, value);
    };
    this.leftOver = { wasAborted, calls: [...calls, apply] };
  }

  /** Takes steps until one has to be waited for, and says whether one has. */
  private advance(): boolean {
    for (let step; (step = this.steps.shift());) {
      const next = step();
      if (next instanceof Promise) {
        void this.resumeAfter(next);
        return true;
      }
      this.steps.unshift(...(next ?? []));
      if (this.isBrowserBusy) return true;
    }
    return false;
  }

  /** The same, where there is no caller to throw to. A step throws if the MediaSource has closed or failed meanwhile. */
  private carryOn(): boolean {
    try {
      return this.advance();
    } catch (error) {
      this.dropSteps();
      if (!(error instanceof DOMException)) reportError(error);
      return false;
    }
  }

  private async resumeAfter(promised: Promise<Step[]>): Promise<void> {
    this.awaited = promised;
    const steps = await promised;
    if (this.awaited !== promised) return;
    this.awaited = undefined;
    this.steps.unshift(...steps);
    if (this.carryOn()) return;
    this.eventsToHide = [];
    for (const type of ['error', 'updateend']) this.buffer.dispatchEvent(new Event(type));
  }

  private onEvent(event: Event): void {
    if (event.type === this.eventsToHide[0]) {
      this.eventsToHide.shift();
      event.stopImmediatePropagation();
    } else if (event.type === 'error') {
      this.dropSteps();
    } else if (event.type === 'update' && !this.isBrowserBusy) {
      this.isEvicting = false;
      if (this.leftOver) return this.endLeftOver(event);
      if (!this.carryOn()) return;
      this.eventsToHide = ['updateend', 'updatestart'];
      event.stopImmediatePropagation();
    }
  }

  private endLeftOver(update: Event): void {
    const { wasAborted, calls } = this.leftOver!;
    this.leftOver = undefined;
    update.stopImmediatePropagation();
    if (!wasAborted) this.eventsToHide.push('updateend');
    this.steps.unshift(...calls);
    this.carryOn();
    if (wasAborted) this.buffer.dispatchEvent(new Event('abort'));
  }
}
