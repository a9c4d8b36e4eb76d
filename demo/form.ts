// The form needs only the first import. The rest keeps the visitor on the page and shows what the server has stored.
import 'offcut/all';
import type { StoredPhoto } from '../server/upload.ts';
import { find } from './find.ts';

const form = find('form', HTMLFormElement);
const output = find('output', HTMLOutputElement);
const stored = find('#stored', HTMLElement);

async function send(): Promise<{ photos?: StoredPhoto[]; message?: string }> {
  const response = await fetch(form.action, { method: 'POST', body: new FormData(form) });
  // A static host has nothing that takes a POST.
  if ([404, 405, 501].includes(response.status)) {
    return { message: 'This copy of the demo has no upload endpoint. The one that npm start serves has.' };
  }
  return response.json();
}

function figure(name: string, { url, width, height, bytes }: StoredPhoto['outputs'][string]): HTMLElement {
  const element = document.createElement('figure');
  const caption = document.createElement('figcaption');
  caption.textContent = `${name} · ${width} × ${height} · ${Math.ceil(bytes / 1000)} kB`;
  element.append(Object.assign(new Image(), { src: url, alt: '' }), caption);
  return element;
}

form.addEventListener('submit', async (event) => {
  event.preventDefault();
  output.value = 'Saving…';
  try {
    const { photos = [], message = 'The server has stored:' } = await send();
    output.value = message;
    stored.replaceChildren(
      ...photos.flatMap(({ field, outputs }) =>
        Object.entries(outputs).map(([name, file]) => figure(`${field}, ${name}`, file)),
      ),
    );
  } catch (error) {
    output.value = `The form could not be sent (${(error as Error).message}).`;
  }
});
