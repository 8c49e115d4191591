// Puts the server's HTML into the page. Elements are changed in place, so that focus, ticks and a click under way survive.

const wanted = new Map();
const shown = new WeakMap();

export function show(regions) {
  for (const [id, html] of Object.entries(regions)) wanted.set(id, html);
  const changed = [];
  for (const [id, html] of wanted) {  // an outer region comes before those in it
    const element = document.getElementById(id);
    if (!element || shown.get(element) === html) continue;
    const template = document.createElement("template");
    template.innerHTML = html.trim();
    morph(element, template.content);
    shown.set(element, html);
    changed.push(element);
  }
  return changed;
}

function morph(parent, model) {
  shown.delete(parent);
  const models = [...model.childNodes];
  models.forEach((next, place) => {
    const node = parent.childNodes[place];
    if (!node) parent.append(next);
    else if (node.nodeName !== next.nodeName || node.id !== next.id) node.replaceWith(next);
    else if (node.nodeType !== Node.ELEMENT_NODE) { if (node.data !== next.data) node.data = next.data; }
    else {
      for (const name of node.getAttributeNames()) if (!next.hasAttribute(name)) node.removeAttribute(name);
      for (const { name, value } of next.attributes) if (node.getAttribute(name) !== value) node.setAttribute(name, value);
      morph(node, next);
    }
  });
  while (parent.childNodes.length > models.length) parent.lastChild.remove();
}
