declare module 'markdown-it-container' {
  const plugin: (markdown: import('markdown-it').MarkdownIt, ...options: unknown[]) => void

  export { plugin as default }
}
declare module 'markdown-it-emoji' {
  const plugin: (markdown: import('markdown-it').MarkdownIt, ...options: unknown[]) => void

  export { plugin as full }
}
declare module 'markdown-it-footnote' {
  const plugin: (markdown: import('markdown-it').MarkdownIt, ...options: unknown[]) => void

  export { plugin as default }
}
