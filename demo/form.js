// The form needs none of this. It only keeps the visitor on the page and shows what the server has stored.
const form = document.querySelector('form');
const output = document.querySelector('output');
const stored = document.querySelector('#stored');

function figure(name, { url, width, height, bytes }) {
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
    const response = await fetch(form.action, { method: 'POST', body: new FormData(form) });
    const { photos = [], message = 'The server has stored:' } = await response.json();
    output.value = message;
    stored.replaceChildren(
      ...photos.flatMap(({ field, outputs }) =>
        Object.entries(outputs).map(([name, file]) => figure(`${field}, ${name}`, file)),
      ),
    );
  } catch (error) {
    output.value = `The form could not be sent (${error.message}).`;
  }
});
