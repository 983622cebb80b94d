// An inlined function cannot assign to its caller's locals, and engines keep WebAssembly's globals in memory. So state
// that inlined functions share in a hot loop is written as module-level variables named `held...`, and made local here.
import { rewriteAsText } from './rewrite.mjs';

const DECLARATION = /^ \(global (\$\S+\/held[A-Z]\w*) \(mut (\w+)\)/gm;

function localise(func, variables) {
  const used = variables.filter(([, name]) => func.includes(`(global.get ${name})`));
  for (const [, name, type] of used) {
    const firstUse = func.match(new RegExp(`global\\.([gs]et) ${name.replace('$', '\\$')}\\b`))[1];
    if (firstUse === 'get') throw new Error(`${func.split('\n')[0]} reads ${name} without holding it`);
    func = func.replace('\n', () => `\n  (local ${name} ${type})\n`);
    for (const access of ['get', 'set'])
      func = func.replaceAll(`global.${access} ${name}`, () => `local.${access} ${name}`);
  }
  return func;
}

/** Takes a module that has names. */
export function localiseHeldVariables(binary, keepsNames) {
  const edit = (text) => {
    const variables = [...text.matchAll(DECLARATION)];
    return text
      .split(/^(?= \(func )/m)
      .map((func) => localise(func, variables))
      .join('');
  };
  return rewriteAsText(binary, edit, keepsNames);
}
