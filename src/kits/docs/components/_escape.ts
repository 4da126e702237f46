/** For text and for an attribute in double quotes. */
export const escapeHtml = (text: string): string =>
  text.replace(/[&<"]/g, (char) => (char === '&' ? '&amp;' : char === '<' ? '&lt;' : '&quot;'))
