// Every browser: a SourceBuffer runs one operation at a time, and one VVC append can take several.
import { inherited, override } from './override.js';
import { IDLE, transition, type UpdateEffect, type UpdateInput } from './update-transition.js';

/**
 * A part of an update. It may start one operation of the browser's, or give further steps to come next. After steps
 * that were promised, an operation must follow, since its events end the update.
 */
export type UpdateStep = () => void | UpdateStep[] | Promise<UpdateStep[]>;

const NOTHING = new Uint8Array(0);

/** Shows a player several operations on a real SourceBuffer, and the waits between them, as one update. */
export class UpdateSteps {
  private state = IDLE;
  private steps: UpdateStep[] = [];
  private awaited?: Promise<UpdateStep[]>;
  private deferred: (() => void)[] = [];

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
      buffer.addEventListener(
        type,
        (event) => this.apply({ type: 'event', name: type, isBrowserBusy: this.isBrowserBusy }, event),
        { capture: true, signal },
      );
    }
  }

  get isUpdating(): boolean {
    return this.steps.length > 0 || this.state.isWaiting || (this.isBrowserBusy && !this.state.leftOver);
  }

  private get isBrowserBusy(): boolean {
    return inherited(this.buffer, 'updating');
  }

  /** Throws what a busy SourceBuffer throws. */
  requireIdle(): void {
    if (this.isUpdating) throw new DOMException('The SourceBuffer is still being updated', 'InvalidStateError');
  }

  /** Starts an update. What its steps throw before the browser has started an operation is thrown here. */
  run(steps: UpdateStep[]): void {
    this.steps = steps;
    try {
      if (!this.state.leftOver) this.advance();
    } catch (error) {
      this.dropSteps();
      throw error;
    }
  }

  /** Makes a call that a busy SourceBuffer would refuse: at once, or when a left-over removal ends. */
  call(call: () => void): void {
    if (this.state.leftOver) this.deferred.push(call);
    else call();
  }

  append(data: BufferSource | Uint8Array = NOTHING): void {
    inherited(this.buffer, 'appendBuffer').call(this.buffer, data as BufferSource);
  }

  /** Removes a range that the player did not ask to remove: as a step, or `isUnseen` outside any update and with no events. */
  evict([start, end]: readonly [number, number], isUnseen = false): void {
    inherited(this.buffer, 'remove').call(this.buffer, start, end);
    this.apply({ type: 'evict', isUnseen });
  }

  abort(): void {
    this.apply({ type: 'abort', isBrowserBusy: this.isBrowserBusy, hasSteps: this.steps.length > 0 });
  }

  private apply(input: UpdateInput, event?: Event): void {
    const [state, ...effects] = transition(this.state, input);
    this.state = state;
    for (const effect of effects) this.carryOut(effect, event);
  }

  private carryOut(effect: UpdateEffect, event?: Event): void {
    const abortNatively = () => inherited(this.buffer, 'abort').call(this.buffer);
    const fire = (...types: string[]) => types.forEach((type) => this.buffer.dispatchEvent(new Event(type)));
    const effects: Record<UpdateEffect, () => void> = {
      'hide-event': () => event!.stopImmediatePropagation(),
      'take-steps': () => this.apply({ type: 'stepped', after: 'update', goesOn: this.carryOn() }, event),
      'drop-steps': () => this.dropSteps(),
      'abort-empty-append': () => this.call(() => (this.append(), abortNatively())),
      'abort-natively': () => this.call(abortNatively),
      'defer-calls': () => this.defer({}),
      'defer-abort': () => this.defer({ appendWindowStart: 0, appendWindowEnd: Infinity }, abortNatively),
      'make-deferred-calls': () => (this.steps.unshift(...this.deferred.splice(0)), this.carryOn()),
      'fire-abort': () => fire('abort'),
      'fire-error': () => fire('error', 'updateend'),
    };
    effects[effect]();
  }

  private dropSteps(): void {
    this.steps = [];
    this.awaited = undefined;
    this.apply({ type: 'resume' });
  }

  /** Until the removal ends, plain properties stand in for those that a busy buffer does not let anyone set. */
  private defer(changes: Partial<SourceBuffer>, ...calls: (() => void)[]): void {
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
    this.deferred = [...calls, apply];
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

  private async resumeAfter(promised: Promise<UpdateStep[]>): Promise<void> {
    this.awaited = promised;
    this.apply({ type: 'wait' });
    const steps = await promised;
    if (this.awaited !== promised) return;
    this.apply({ type: 'resume' });
    this.steps.unshift(...steps);
    this.apply({ type: 'stepped', after: 'wait', goesOn: this.carryOn() });
  }
}
