/** Runs a compiled options file, and gives its default export. */
export async function loadOptions(url: string): Promise<unknown> {
  const { default: load } = await import(url)
  const exported = (await load()).default
  return exported?.__esModule ? exported.default : exported
}
