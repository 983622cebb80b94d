// The script of every browser worker. Only the code for its own part is run.
import { BUILD } from '../../build/identity.js';
import type { WorkerName } from '../decoder/workers/open-worker.js';

postMessage(BUILD);
if (self.name === ('vvc-player' satisfies WorkerName)) void import('./player.js');
else void import('./decoder.js');
