import { setTimeout as sleep } from 'node:timers/promises';
import { median } from '../../bench/report.js';
import { LiveSender } from '../support/live-sender.js';
import { openViewer, takeViewings } from '../support/live-viewer.js';
import type { Site } from '../support/site.js';
import { bytesOf, peaksOf, WARM_UP_SECONDS, workersLeft, type Outcome } from './soak.js';

const STEP_SECONDS = 15;
/** Memory and delay are compared over this many steps at each end of the run, which is every trouble twice. */
const COMPARED_STEPS = 8;

/** Plays FLV with sound from a socket, and every few seconds stalls it, cuts it or restarts its clock. */
export async function directRun(site: Site, seconds: number): Promise<Outcome> {
  const sender = await LiveSender.start('flv', { hasSound: true });
  try {
    const page = await openViewer(site, { src: sender.url('ws') });
    const troubles = [() => {}, () => void sender.stall(2000), () => sender.cut(), () => sender.restartClock()];
    const outcome = { framesShown: 0, faults: 0 };
    const readings: number[] = [];
    const delays: number[] = [];
    for (let step = 1; step * STEP_SECONDS <= seconds; step++) {
      await sleep(1000 * STEP_SECONDS);
      const viewings = await takeViewings(page, sender);
      const wasmBytes = await page.evaluate<number>(
        'events.length = fired.length = 0, stats.splice(0).at(-1).memoryBytes',
      );
      outcome.framesShown += viewings.length;
      outcome.faults += viewings.filter(({ frame }) => frame === null).length + Number(!viewings.length);
      readings.push(await bytesOf(page, wasmBytes));
      if (step * STEP_SECONDS > WARM_UP_SECONDS) delays.push(median(viewings.map(({ delay }) => delay ?? Infinity)));
      troubles[step % troubles.length]();
    }
    await page.evaluate('video.remove()');
    const [early, late] = [delays.slice(0, COMPARED_STEPS), delays.slice(-COMPARED_STEPS)].map(median);
    return {
      ...outcome,
      ...peaksOf(readings, COMPARED_STEPS),
      delays: [early, late],
      workersLeft: await workersLeft(page),
    };
  } finally {
    sender.close();
  }
}
