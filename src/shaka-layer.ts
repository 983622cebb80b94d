/** The nuh_layer_id of the SEI NAL units that Shaka Player has been made to read: see compat/shaka-sei.ts. */
export const SHAKA_LAYER = 46;
