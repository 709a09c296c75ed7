// The daemon's MathML as elements. Only plain presentation markup is taken over.

const MATHML = "http://www.w3.org/1998/Math/MathML";
const TAGS = new Set(
  `math mrow mi mn mo mtext mspace mfrac msqrt mroot msub msup msubsup munder mover munderover
  mtable mtr mtd`.split(/\s+/),
);
const ATTRIBUTES =
  "data-token mathvariant stretchy lspace rspace accent linethickness width columnalign".split(" ");

export function mathFrom(markup) {
  return copied(new DOMParser().parseFromString(markup, "application/xml").documentElement);
}

function copied(node) {
  if (node.nodeType !== Node.ELEMENT_NODE) return node.textContent;
  const element = document.createElementNS(
    MATHML,
    TAGS.has(node.localName) ? node.localName : "mrow",
  );
  for (const name of ATTRIBUTES) {
    if (node.hasAttribute(name)) element.setAttribute(name, node.getAttribute(name));
  }
  element.append(...[...node.childNodes].map(copied));
  return element;
}
