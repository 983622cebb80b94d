// The script of every browser worker. Pictures are drawn by the worker that decoded them, so their samples never move.

import { serve } from '../../decoder/workers/browser-worker.js';
import { createDrawer } from './drawer.js';
import { paintFor } from './paint.js';

serve(createDrawer);
addEventListener('message', ({ ports }) => ports.forEach(paintFor));
