import { openAc3 } from './ac3-decoder.js';
import { serve } from './transcoder.js';

serve(openAc3);
