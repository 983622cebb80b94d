import { openPcm } from './pcm-decoder.js';
import { serve } from './transcoder.js';

serve(openPcm);
