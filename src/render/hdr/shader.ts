import { CODE_OF_BLACK, CODES_TO_WHITE } from '../extended-image.js';

/** Copies an image to the canvas, whose values follow the curve of sRGB below 0 and above 1 too. */
export const SHADER = `
@group(0) @binding(0) var image: texture_2d<f32>;

// One triangle that covers the viewport.
@vertex fn cover(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
  return vec4f(select(-1.0, 3.0, index == 1), select(-1.0, 3.0, index == 2), 0, 1);
}

@fragment fn plain(@builtin(position) place: vec4f) -> @location(0) vec4f {
  return vec4f(textureLoad(image, vec2u(place.xy), 0).rgb, 1);
}

fn bytesAt(place: vec2u) -> vec3f {
  return round(255 * textureLoad(image, place, 0).rgb);
}

@fragment fn extended(@builtin(position) place: vec4f) -> @location(0) vec4f {
  let high = vec2u(place.xy);
  let low = high + vec2u(0, textureDimensions(image).y / 2);
  let root = (256 * bytesAt(high) + bytesAt(low) - ${CODE_OF_BLACK}) / ${CODES_TO_WHITE};
  let light = root * root;
  let signal = select(1.055 * pow(light, vec3f(1 / 2.4)) - 0.055, 12.92 * light, light < vec3f(0.0031308));
  return vec4f(sign(root) * signal, 1);
}`;
