import { serve } from './transcoder.js';
import { openWebCodecs } from './webcodecs-decoder.js';

serve(openWebCodecs);
