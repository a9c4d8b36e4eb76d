import { defaultConverter, LitElement, type PropertyDeclaration } from 'lit';
import { adoptSheets } from './sheets.ts';

/** What a property of this type can be set to: also the text of its attribute. */
export type Settable<Value> =
  | Value
  | (Value extends boolean
      ? '' | 'true'
      : Value extends number | readonly unknown[] | { radius: number }
        ? string
        : never);

/** Makes a property read text as its attribute does. React, Vue and Svelte set `width="512"` as a property. */
function takeText(prototype: object, name: PropertyKey, { attribute, converter, type }: PropertyDeclaration): void {
  const set = Object.getOwnPropertyDescriptor(prototype, name)?.set;
  const read = typeof converter === 'function' ? converter : (converter ?? defaultConverter).fromAttribute;
  if (!set || !read || attribute === false) return;
  Object.defineProperty(prototype, name, {
    set(value) {
      set.call(this, typeof value === 'string' ? read(value, type) : value);
    },
  });
}

/** What all the elements have in common. */
export class OffcutElement extends LitElement {
  // biome-ignore-start lint/complexity/noThisInStatic: Lit calls this on each subclass.
  protected static override finalize(): void {
    if (Object.hasOwn(this, 'finalized')) return;
    super.finalize();
    for (const [name, declaration] of this.elementProperties) takeText(this.prototype, name, declaration);
  }
  // biome-ignore-end lint/complexity/noThisInStatic: see above.

  /** The document whose style sheets the shadow root has. */
  #styledIn: Document | undefined;

  override connectedCallback(): void {
    super.connectedCallback();
    if (this.#styledIn === this.ownerDocument) return;
    this.#styledIn = this.ownerDocument;
    adoptSheets(this.renderRoot as ShadowRoot, (this.constructor as typeof LitElement).elementStyles);
  }

  protected override createRenderRoot(): HTMLElement | DocumentFragment {
    return this.shadowRoot ?? this.attachShadow((this.constructor as typeof LitElement).shadowRootOptions);
  }
}
