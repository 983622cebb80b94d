// Under `attachVideo`, both the page and playback set the source of the same element. Playback marks its own calls
// here.
import { override } from '../../src/compat/override.js';

/** For each such element, what runs those calls. */
export const ownStepRunners = new WeakMap<HTMLVideoElement, <T>(step: () => T) => T>();

/** Runs a step by which playback gives an element its real source, or takes that away. */
export function ownStep<T>(video: HTMLVideoElement, step: () => T): T {
  const run = ownStepRunners.get(video);
  return run ? run(step) : step();
}

/** Makes each call of these methods of an inner player such a step. */
export function markOwnSteps<Name extends string>(
  video: HTMLVideoElement,
  player: Record<Name, (...values: never[]) => unknown>,
  names: Name[],
): void {
  for (const name of names) {
    const method = player[name];
    override(player, { [name]: (...values: never[]) => ownStep(video, () => method.apply(player, values)) });
  }
}
