// How HDR light gets from a worker to the page. An ImageBitmap has 8 bits for a component, so the image is twice as
// tall as the picture: the high bytes of 16-bit codes above, and the low bytes below. A code is the signed square root
// of linear light, in SDR whites and the primaries of Display P3. Colours beyond those have negative components.

/** The code for no light. */
export const CODE_OF_BLACK = 24_576;
/** The number of codes from black to SDR white. The highest code is then 100 times white, above PQ's peak of 49. */
export const CODES_TO_WHITE = 4096;
