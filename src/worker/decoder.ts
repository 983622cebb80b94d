// Pictures are drawn by the worker that decoded them, so their samples never move.
import { serve } from '../decoder/workers/browser-worker.js';
import { createDrawer } from '../render/worker/drawer.js';

serve(createDrawer);
