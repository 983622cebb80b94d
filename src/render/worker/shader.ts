// The twin of src/core/display. It draws at full size, so it only ever enlarges a plane.

import { TABLE_STEPS } from '../../../build/core-layout.js';
import { CODE_OF_BLACK, CODES_TO_WHITE } from '../extended-image.js';

/** One triangle that covers the viewport. */
export const VERTEX_SHADER = `#version 300 es
void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }`;

/** The textures, in the order of their units. */
export const SAMPLERS = ['luma', 'cb', 'cr', 'lightOfSignal', 'systemGain', 'byteOfLight'];

/** Integer textures cannot be filtered, so `sampleAt` interpolates. Matrices come row by row, so they stand on the right. */
export const FRAGMENT_SHADER = `#version 300 es
precision highp float;
precision highp int;
uniform highp usampler2D luma, cb, cr;
uniform highp sampler2D lightOfSignal, systemGain, byteOfLight;
uniform vec2 origin, positiveGains;
uniform vec4 directions, lumaSampling, chromaSampling;
uniform float imageHeight, chromaMiddle, knee, peak, squeeze;
uniform bool goesThroughLight, hasSystemGamma, isExtended;
uniform vec3 luminanceWeights;
uniform mat3x4 toSignals;
uniform mat3 toGamut;
out vec4 colour;

float fetch(highp usampler2D plane, vec2 at) {
  return float(texelFetch(plane, clamp(ivec2(at), ivec2(0), textureSize(plane, 0) - 1), 0).r);
}

float sampleAt(highp usampler2D plane, vec4 sampling, vec2 pixel) {
  vec2 site = sampling.xy + pixel * sampling.zw, first = floor(site), weight = site - first;
  return mix(
    mix(fetch(plane, first), fetch(plane, first + vec2(1, 0)), weight.x),
    mix(fetch(plane, first + vec2(0, 1)), fetch(plane, first + 1.), weight.x), weight.y);
}

float lookUp(highp sampler2D table, float x) {
  return texelFetch(table, ivec2(clamp(x, 0., 1.) * ${TABLE_STEPS}. + .5, 0), 0).r;
}

vec3 lookUp(highp sampler2D table, vec3 x) {
  return vec3(lookUp(table, x.r), lookUp(table, x.g), lookUp(table, x.b));
}

vec3 lightOf(vec3 signals) {
  vec3 light = lookUp(lightOfSignal, signals);
  if (hasSystemGamma) light *= lookUp(systemGain, sqrt(max(dot(light, luminanceWeights), 0.)));
  return light * toGamut;
}

vec3 extend(vec3 light) {
  vec3 code = clamp(round(sign(light) * sqrt(abs(light)) * ${CODES_TO_WHITE}.) + ${CODE_OF_BLACK}., 0., 65535.);
  return (gl_FragCoord.y > imageHeight ? floor(code / 256.) : mod(code, 256.)) / 255.;
}

vec3 toneMap(vec3 light) {
  vec3 rgb = max(light, 0.);
  float top = max(knee, max(rgb.r, max(rgb.g, rgb.b))), excess = min(top, peak) - knee;
  return lookUp(byteOfLight, sqrt(rgb * (knee + excess / (1. + squeeze * excess)) / top)) / 255.;
}

void main() {
  vec2 pixel = (floor(vec2(gl_FragCoord.x, mod(-gl_FragCoord.y, imageHeight))) - origin) * mat2(directions);
  vec2 chroma = vec2(sampleAt(cb, chromaSampling, pixel), sampleAt(cr, chromaSampling, pixel));
  chroma -= max(chroma - chromaMiddle, 0.) * (1. - positiveGains);
  vec3 signals = vec4(sampleAt(luma, lumaSampling, pixel), chroma, 1) * toSignals;
  colour = vec4(isExtended ? extend(lightOf(signals)) : goesThroughLight ? toneMap(lightOf(signals)) : signals, 1);
}`;
