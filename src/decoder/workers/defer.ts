import { hasFastPorts } from './port-speed.js';

declare const scheduler: { postTask(work: () => void): Promise<void> } | undefined;

/** Gives a function that runs work after the messages that are waiting. It uses no timer, as those are throttled. */
export function createDefer(): (work: () => void) => void {
  if (!hasFastPorts() && typeof scheduler === 'object')
    return (work) => void scheduler.postTask(work).catch(reportError);
  const deferred: (() => void)[] = [];
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = () => deferred.shift()!();
  return (work) => (deferred.push(work), port2.postMessage(0));
}
