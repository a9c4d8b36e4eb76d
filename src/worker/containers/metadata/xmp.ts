import { ascii } from '../../runtime/bytes.ts';
import { decodeText, type Rights } from './text.ts';
import { parseXml, type XmlNode } from './xml.ts';

const RDF = 'http://www.w3.org/1999/02/22-rdf-syntax-ns#';
const NAMESPACES = { dc: 'http://purl.org/dc/elements/1.1/', photoshop: 'http://ns.adobe.com/photoshop/1.0/' };
/** Each one's prefix, name and kind of array, as the IPTC Photo Metadata Standard has them. */
const PROPERTIES: [keyof Rights, keyof typeof NAMESPACES, string, string?][] = [
  ['creator', 'dc', 'creator', 'Seq'],
  ['copyright', 'dc', 'rights', 'Alt'],
  ['caption', 'dc', 'description', 'Alt'],
  ['credit', 'photoshop', 'Credit'],
];

const named = (nodes: XmlNode[], name: string): XmlNode[] => nodes.filter((node) => node.name === name);
const inside = (nodes: XmlNode[]): XmlNode[] => nodes.flatMap(({ children }) => children);
const isDefault = ({ children }: XmlNode): boolean => named(children, 'xml:lang')[0]?.text === 'x-default';

/** The text of a value or of an array's items, with the default language first. Qualifiers are left behind. */
function valuesOf({ text, children }: XmlNode): string[] {
  const parts = children.filter(
    ({ name }) => name.startsWith(RDF) && /#(Seq|Bag|Alt|li|Description|value)$/.test(name),
  );
  if (parts.length === 0) return [text];
  return [...parts.filter(isDefault), ...parts.filter((part) => !isDefault(part))].flatMap(valuesOf);
}

/** Gives the values of the photo's own properties. Those nested deeper describe other things, such as its sources. */
export function xmpProperties(packet: Uint8Array): (name: string) => string[] {
  const top = parseXml(decodeText(packet)).children;
  const properties = inside(inside(named([...top, ...inside(top)], `${RDF}RDF`)));
  return (name) => named(properties, name).flatMap(valuesOf);
}

export function readXmp(packet: Uint8Array): Rights {
  const values = xmpProperties(packet);
  return Object.fromEntries(PROPERTIES.map(([key, prefix, name]) => [key, values(NAMESPACES[prefix] + name)]));
}

const ESCAPES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#xD;' };

export function writeXmp(rights: Rights): Uint8Array {
  const properties = PROPERTIES.map(([key, prefix, name, array]) => {
    const values = rights[key]?.map((value) => value.replace(/[&<>\r]/g, (letter) => ESCAPES[letter] as string));
    if (!values) return '';
    const items = values.map((value) => `<rdf:li${array === 'Alt' ? ' xml:lang="x-default"' : ''}>${value}</rdf:li>`);
    const content = array ? `<rdf:${array}>${items.join('')}</rdf:${array}>` : values[0];
    return `<${prefix}:${name}>${content}</${prefix}:${name}>`;
  });
  return withDescription(
    undefined,
    `xmlns:dc="${NAMESPACES.dc}" xmlns:photoshop="${NAMESPACES.photoshop}"`,
    properties.join(''),
  );
}

const EMPTY_PACKET =
  '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?><x:xmpmeta xmlns:x="adobe:ns:meta/">' +
  `<rdf:RDF xmlns:rdf="${RDF}"></rdf:RDF></x:xmpmeta><?xpacket end="w"?>`;

/** Puts a description first in a packet of our own, or in a new one. Both texts are XML. */
export function withDescription(packet: Uint8Array | undefined, attributes: string, content: string): Uint8Array {
  const xml = packet ? new TextDecoder().decode(packet) : EMPTY_PACKET;
  const description = `<rdf:Description rdf:about="" ${attributes}>${content}</rdf:Description>`;
  return ascii(xml.replace(/<rdf:RDF .*?>/, (tag) => tag + description));
}
