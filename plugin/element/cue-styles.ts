// The page's `::cue` rules stop at a shadow root, so those that are meant for the element are copied into it.

const sheets = new WeakMap<Element, CSSStyleSheet>();

function rulesOf(sheet: CSSStyleSheet): CSSRule[] {
  try {
    return sheet.disabled ? [] : [...sheet.cssRules];
  } catch {
    // It is from another origin.
    return [];
  }
}

function cueRulesIn(rules: CSSRule[], host: Element): string[] {
  return rules.flatMap((rule) => {
    if (rule instanceof CSSMediaRule)
      return `@media ${rule.conditionText}{${cueRulesIn([...rule.cssRules], host).join('')}}`;
    if (!(rule instanceof CSSStyleRule))
      return rule instanceof CSSGroupingRule ? cueRulesIn([...rule.cssRules], host) : [];
    const selectors = [...rule.selectorText.matchAll(/([^,]*)(::cue(?:\(.*?\))?)\s*(?:,|$)/g)];
    const isForHost = (owner: string) => {
      const selector = `${owner}:defined`.replace(/(^|[\s>+~])video(?![\w-])/g, `$1${host.localName}`);
      return CSS.supports(`selector(${selector})`) && host.matches(selector);
    };
    return selectors.filter(([, owner]) => isForHost(owner)).map(([, , cue]) => `video${cue}{${rule.style.cssText}}`);
  });
}

/** Brings the copies up to date. A rule for `video` counts as one for the element. */
export function adoptCueStyles(host: Element): void {
  const root = host.getRootNode() as Partial<DocumentOrShadowRoot>;
  if (!sheets.has(host)) {
    sheets.set(host, new CSSStyleSheet());
    host.shadowRoot!.adoptedStyleSheets = [...host.shadowRoot!.adoptedStyleSheets, sheets.get(host)!];
  }
  const rules = [...(root.styleSheets ?? []), ...(root.adoptedStyleSheets ?? [])].flatMap(rulesOf);
  sheets.get(host)!.replaceSync(cueRulesIn(rules, host).join(''));
}
