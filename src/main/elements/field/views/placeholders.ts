/** What a template's placeholders stand for. */
export type Placeholders = Record<'filename' | 'url' | 'response' | 'progress' | 'error' | 'note', () => string>;

const PLACEHOLDER = /\{(filename|url|response|progress|error|note)\}/g;
const HAS_PLACEHOLDER = new RegExp(PLACEHOLDER.source);
/** Attributes and elements in which text would be code. */
const CODE_ATTRIBUTE = /^(on|srcdoc$|style$)/;
const CODE_ELEMENT = 'script, style, meta, base, link, animate, set';
const URL_ATTRIBUTE = /^(href|src|srcset|action|formaction|poster|data|cite|ping|background)$/;

const fill = (text: string, values: Placeholders, encode = (value: string): string => value): string =>
  text.replace(PLACEHOLDER, (_, name: keyof Placeholders) => encode(values[name]()));

/** `{url}` or `{response}` alone is a whole URL. Anywhere else a value is one part of it, and is encoded. */
function fillUrl(text: string, values: Placeholders): string {
  try {
    const url = /^\{(url|response)\}$/.test(text) ? fill(text, values) : fill(text, values, encodeURIComponent);
    return /^(https?:|blob:|data:image\/(?!svg))/.test(new URL(url, document.baseURI).href) ? url : '';
  } catch {
    return '';
  }
}

/** Finds the placeholders under `root`. Returns a function that fills them in, as text, any number of times. */
export function bindPlaceholders(root: Element): (values: Placeholders) => void {
  const writers: ((values: Placeholders) => void)[] = [];
  for (const element of [root, ...root.querySelectorAll('*')]) {
    if (element.matches(CODE_ELEMENT)) continue;
    for (const node of element.childNodes) {
      const text = node instanceof Text ? node.data : '';
      if (!HAS_PLACEHOLDER.test(text)) continue;
      writers.push((values) => {
        node.nodeValue = fill(text, values);
      });
    }
    for (const { name, localName, value: text } of element.attributes) {
      if (!HAS_PLACEHOLDER.test(text) || CODE_ATTRIBUTE.test(name)) continue;
      const isUrl = URL_ATTRIBUTE.test(localName);
      writers.push((values) => {
        const value = (isUrl ? fillUrl : fill)(text, values);
        if (isUrl && !value) element.removeAttribute(name);
        else if (element.getAttribute(name) !== value) element.setAttribute(name, value);
      });
    }
  }
  return (values) => {
    for (const write of writers) write(values);
  };
}
