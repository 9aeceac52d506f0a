/** A diagram shrinks to the page's width. This lets a reader focus it, and the theme then shows it at full size. */
export function frameDiagrams(markdown) {
  const { image } = markdown.renderer.rules;
  markdown.renderer.rules.image = (...args) => `<span class="diagram" tabindex="0">${image(...args)}</span>`;
}
