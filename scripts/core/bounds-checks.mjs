// Builds the core with a check before every memory access; see src/core/memory/shadow.ts.
import { compile } from './compile.mjs';
import { rewriteAsText } from './rewrite.mjs';

const SHADOW = 'src/core/memory/shadow';
/** The allocator works on the very bytes that are closed to everything else. */
const UNCHECKED = /^ \(func \$src\/core\/memory\/(shadow|heap)\//;
const ACCESS = /^( *)\((\w+)\.(?:atomic\.)?(?:load|store|rmw)(\d*)(x\d)?\S*(?: offset=(\d+))?/;

function accessBytes(type, bits, lanes = 'x1') {
  return ((bits || type.slice(1)) * lanes.slice(1)) / 8;
}

/** Wraps the address of each access. The printer gives every expression a line, indented one more than its parent. */
function instrument(text) {
  const output = [];
  /** The accesses whose address operand is being passed, innermost last. */
  const open = [];
  let isChecked = false;
  for (const line of text.split('\n')) {
    if (line.startsWith(' (func ')) isChecked = !UNCHECKED.test(line);
    const depth = line.search(/\S/);
    const access = isChecked && ACCESS.exec(line);
    output.push(
      isChecked
        ? line
            .replace('(memory.fill', `(call $${SHADOW}/checkedFill`)
            .replace('(memory.copy', `(call $${SHADOW}/checkedCopy`)
        : line,
    );
    const endsExpression = line.split(')').length >= line.split('(').length;
    if (endsExpression && depth === open.at(-1)?.depth) output.push(open.pop().close);
    if (!access) continue;
    const [, , type, bits, lanes, offset = 0] = access;
    output.push(`(call $${SHADOW}/checkAccess`);
    open.push({ depth: depth + 1, close: `(i32.const ${offset}) (i32.const ${accessBytes(type, bits, lanes)}))` });
  }
  return output.join('\n');
}

export async function compileChecked(entries, options) {
  const flags = ['--use', 'BOUNDS_CHECKED=1', '--memoryBase', '1024'];
  const plain = await compile([...entries, `${SHADOW}.ts`], { ...options, quick: true, names: true, flags });
  return rewriteAsText(plain, instrument, true);
}
