import binaryen from 'assemblyscript/binaryen';

const { MVP, SIMD128, Atomics, BulkMemory, BulkMemoryOpt, SignExt, MutableGlobals, NontrappingFPToInt } =
  binaryen.Features;
const FEATURES = MVP | SIMD128 | Atomics | BulkMemory | BulkMemoryOpt | SignExt | MutableGlobals | NontrappingFPToInt;

/** Passes a module through `edit` in the text format, where every expression has a line. */
export function rewriteAsText(binary, edit, keepsNames) {
  const module = binaryen.parseText(edit(binaryen.readBinary(binary).emitText()));
  module.setFeatures(FEATURES);
  if (!module.validate()) throw new Error('Rewriting made the module invalid');
  binaryen.setDebugInfo(keepsNames);
  return module.emitBinary();
}
